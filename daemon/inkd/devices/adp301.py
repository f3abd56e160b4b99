"""The Anoto ADP-301, a Bluetooth HID pen that reports absolute places in the pattern.

hidraw delivers whole reports. A pipe does not, and reports have neither sync mark nor checksum, so
the first one after garbage counts only if another starts where it ends.
"""

import re
import struct

from inkd.devices.driver import Driver
from inkd.devices.events import Event, Sample, Signal
from inkd.devices.unmarked import UnmarkedDecoder
from inkd.pendata.pattern import MM_PER_EIGHTH, locate

POINT = struct.Struct("<BII3xBx")
POINT_ID, STATE_ID = 0x01, 0x0C
PEN_UP, PEN_DOWN = bytes([STATE_ID, 0]), bytes([STATE_ID, 1])
FULL_FORCE = 255

# Old kernels leave A1 in front. A state report may be padded to the length of a point.
_REPORT = rb"\xa1?(\x01.{13}|\x0c[\x00-\x02])\x00{0,12}"
_report = re.compile(_REPORT, re.DOTALL).match
_find_start = re.compile(rb"[\x01\x0c]").search
_LONGEST = 1 + POINT.size
_NEIGHBOUR_EIGHTHS = 1 << 11


class Adp301Decoder(UnmarkedDecoder):
    def _decode(self, data: bytes, more_to_come: bool) -> list[Event]:
        events: list[Event] = []
        at = 0
        while start := _find_start(data, at):
            if data[at : start.start()].strip(b"\0\xa1"):
                self._aligned = False
            at = start.start()
            report = _report(data, at)
            if report and (self._aligned or _is_confirmed(report, more_to_come)):
                events.append(_read(report[1]))
                at, self._aligned = report.end(1), True
            elif self._may_be_incomplete(len(data) - at, more_to_come):
                self._pending = data[at:]
                return events
            else:
                at, self._aligned = at + 1, False
        self._aligned &= not data[at:].strip(b"\0\xa1")
        self._pending = b""
        return events

    def _may_be_incomplete(self, length: int, more_to_come: bool) -> bool:
        if self._aligned:
            return length < POINT.size
        return more_to_come and length < 3 * _LONGEST


def _is_confirmed(report: re.Match[bytes], more_to_come: bool) -> bool:
    """Whether what follows is what a pen would send next."""
    following = _report(report.string, report.end())
    if following is None:
        return not more_to_come and report.end() == len(report.string)
    first, second = report[1], following[1]
    if first[0] == second[0] == POINT_ID:
        (_, x, y, _), (_, next_x, next_y, _) = POINT.unpack(first), POINT.unpack(second)
        return bool(abs(x - next_x) + abs(y - next_y) < _NEIGHBOUR_EIGHTHS)
    if first[0] == POINT_ID:
        return second == PEN_UP
    return second[0] == POINT_ID if first == PEN_DOWN else second == PEN_DOWN


def _read(report: bytes) -> Event:
    if report[0] == STATE_ID:
        return Signal.PEN_UP  # A pen-down, too, ends any stroke whose pen-up was lost.
    _, x, y, lightness = POINT.unpack(report)
    address, x, y = locate(x, y)
    return Sample(x * MM_PER_EIGHTH, y * MM_PER_EIGHTH, (FULL_FORCE - lightness) / FULL_FORCE, address)


DRIVER = Driver(decoder=lambda _: Adp301Decoder(), hid_ids=((0x1E61, 0x0002),))
