"""The live stream of the Pegasus Mobile Notetaker M210 and its clones, in XY mode.

Reports have 64 bytes and neither sync mark nor checksum. Over USB they arrive whole. In a pipe they
are found again after garbage by their first two bytes and the zeros that pad them, or, since nothing
promises those zeros, by three headers in step.
"""

import re
import struct
from collections.abc import Sequence

from inkd.devices.driver import Driver
from inkd.devices.events import Event, Sample, Signal, Status
from inkd.devices.pegasus_memory import ASK_VERSION, CANCEL, PegasusMemory, command
from inkd.devices.pegasus_memory import REPORT_SIZE as REPORT_SIZE
from inkd.devices.unmarked import UnmarkedDecoder
from inkd.pendata.m210 import on_page

PEN_PACKET = struct.Struct("<BBhh")
BATTERY_LOW, BATTERY_GOOD = 0x41, 0x42
TIP_DOWN, HOVERING = 0x01, 0x08

SET_XY_MODE = command(0x80, 0xB5, 0x02, 0x01)
_VERSION_ATTEMPTS = 5

_BATTERY = {BATTERY_LOW: "low", BATTERY_GOOD: "good"}
_REPLY, _MODE_BUTTON = 0x80, 0xB5
_VERSION = struct.Struct(">3xH5xB")
_MODES = {1: "xy", 2: "tablet", 3: "mobile"}

_HEAD = rb"(?:[\x40-\x42][\x00-\x0f]|\x80[\xa9\xb5])"
_PADDED = rb"(?:%b.{4}\0{58}|\x80\xa9.{9}\0{53})" % _HEAD
# The guard keeps a coordinate that resembles a header from passing for one.
_IN_STEP = rb"%b(?!.{0,4}\0{56}).{62}%b.{62}%b" % (_HEAD, _HEAD, _HEAD)
_IN_STEP_SIZE = 2 * REPORT_SIZE + 2

_header = re.compile(_HEAD).match
_padded_report = re.compile(_PADDED, re.DOTALL).match
_find_report = re.compile(_PADDED + b"|" + _IN_STEP, re.DOTALL).search
_find_start_of_padded = re.compile(rb"(?:[\x40-\x42]|%b.{0,4}\0*)\Z" % _HEAD, re.DOTALL).search


class PegasusDecoder(UnmarkedDecoder):
    def __init__(self, units_per_mm: float, clip: str = "top") -> None:
        super().__init__()
        self._units_per_mm = units_per_mm
        self._clip = clip
        self._pads_with_zeros = True
        self._battery = 0

    def _decode(self, data: bytes, more_to_come: bool) -> list[Event]:
        events: list[Event] = []
        at = 0
        while at + REPORT_SIZE <= len(data):
            if _padded_report(data, at):
                self._aligned = self._pads_with_zeros = True
            elif not (self._aligned and _header(data, at)):
                found = _find_report(data, at)
                self._aligned = found is not None
                if found is None:
                    at = max(at, len(data) - _IN_STEP_SIZE)
                    break
                at, self._pads_with_zeros = found.start(), False
                continue
            elif self._pads_with_zeros:
                # Sudden bytes in the padding may be the next report, if this one was cut short.
                rival = _find_start_of_padded(data, at + 1, at + REPORT_SIZE)
                if rival and more_to_come and rival.start() + REPORT_SIZE > len(data):
                    break
                if rival and _padded_report(data, rival.start()):
                    at = rival.start()
                    continue
                self._pads_with_zeros = False
            self._read_report(data, at, events)
            at += REPORT_SIZE
        self._pending = data[at:]
        return events

    def _read_report(self, data: bytes, at: int, events: list[Event]) -> None:
        kind, flags, x, y = PEN_PACKET.unpack_from(data, at)
        if kind == _REPLY and flags == _MODE_BUTTON:
            events.append(Signal.MODE_BUTTON)
            return
        if kind == _REPLY:
            firmware, mode = _VERSION.unpack_from(data, at)
            events += Status("mode", _MODES.get(mode, "unknown")), Status("firmware", firmware)
            return
        if kind != self._battery and kind in _BATTERY:
            self._battery = kind
            events.append(Status("battery", _BATTERY[kind]))
        if flags & TIP_DOWN:
            events.append(Sample(*on_page(x, y, self._units_per_mm, self._clip)))
        else:
            events.append(Signal.PEN_UP)


class PegasusDialogue:
    """Waits for the receiver to answer, then puts it in XY mode and keeps it there."""

    def __init__(self) -> None:
        self._attempts_left = _VERSION_ATTEMPTS
        self._answered = False

    def start(self) -> Sequence[bytes]:
        return [ASK_VERSION]

    def on_event(self, event: Status | Signal) -> Sequence[bytes]:
        if isinstance(event, Status) and event.name == "firmware" and not self._answered:
            self._answered, self._attempts_left = True, 0
            return [SET_XY_MODE]
        return [SET_XY_MODE] if event is Signal.MODE_BUTTON else []

    def on_silence(self) -> Sequence[bytes]:
        if not self._attempts_left:
            return []
        self._attempts_left -= 1
        if self._attempts_left:
            return [CANCEL, ASK_VERSION]  # It may be waiting in a download that was broken off.
        # The kernel's driver never asks, so a receiver that never answers may still write.
        return [SET_XY_MODE]


DRIVER = Driver(
    decoder=lambda settings: PegasusDecoder(settings.pegasus_units_per_mm, settings.pegasus_clip),
    dialogue=lambda _: PegasusDialogue(),
    serial_commands=True,
    usb_ids=((0x0E20, 0x0101),),
    memory=PegasusMemory,
)
