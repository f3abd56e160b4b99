"""What pens send: live streams, stored notes, docking dialogues and recordings."""

import struct
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TypeVar

from inkd.devices import CaptureSettings, DeviceError, adp301, evdev, neo, simulate
from inkd.devices.dock import Line
from inkd.devices.drivers import DRIVERS
from inkd.devices.pcnt_geometry import Calibration, Field, Sensor
from inkd.devices.pen import Pen
from inkd.devices.record_file import read_recording
from inkd.devices.transports import Chunk
from inkd.ink import InkError
from inkd.pendata import m210, stf
from lab.fuzz import mutation
from lab.fuzz.samples import STROKES
from lab.fuzz.target import Target, of_bytes, of_file
from tests.support import livescribe
from tests.support.m210 import M210, memory_image

Reply = TypeVar("Reply")

_CALIBRATION = Calibration(
    Sensor(Field((0, 1), 0, 14), 70, 3, 0.02, -14, 36),
    Sensor(Field((2, 3), 0, 14), 140, 3, 0.02, -14, 36),
    0.2,
)
_SETTINGS = CaptureSettings(neo_password="1234", pcnt_calibration=lambda: _CALIBRATION)
_PCNT_STROKE = (b"\xb0\x10\x30\x20" + b"\x01" * 9) * 3 + bytes(9)
_NOTES = [[[(100, 200), (110, 210)], [(300, 300)]], [[(5, 5), (6, 6)]]]
STF = livescribe.stf([(100, 200), (110, 210), (120, 205)], [(300, 300)])
NOTEBOOK = livescribe.notebook({"data/1.2.3.4/pen/a.stf": STF, "data/1.2.3.5/pen/b.stf": STF})
M210_IMAGE = memory_image(_NOTES)


class _Nowhere:
    def point(self, *_: object, **__: object) -> None:
        pass

    stroke = docked = device_changed = point


def _capture(protocol: str, data: bytes, settings: CaptureSettings = _SETTINGS) -> None:
    """The first byte says how the stream is cut. `Pen` builds strokes, which checks their numbers."""
    driver, size = DRIVERS[protocol], 1 + sum(data[:1])
    on_news = driver.dialogue(settings).on_event if driver.dialogue else _Nowhere().point
    pen = Pen("pen", driver, _Nowhere(), settings, lambda news: _Nowhere().point(on_news(news)))
    for at in range(1, len(data), size):
        pen.feed(Chunk(data[at : at + size], protocol, 1.7e12 + at, at % 200))
        if at % 11 == 0:
            pen.fall_silent()
    pen.break_off()


def _streams(protocol: str) -> Iterator[bytes]:
    axes = (evdev.ABS_X, evdev.ABS_Y, evdev.ABS_PRESSURE)
    streams = {
        "pegasus": [*simulate.pegasus_reports(STROKES), b"\x80\xa9".ljust(64, b"\0")],
        "anoto": [*simulate.su1b_messages(STROKES, "48.0.12.8"), *simulate.io2_messages(STROKES, "1.2.3.4")],
        "adp301": [adp301.PEN_DOWN, adp301.POINT.pack(adp301.POINT_ID, 900, 900, 9) * 3, adp301.PEN_UP],
        "pcnt": [_PCNT_STROKE],
        "neo": [
            *(
                neo.frame(neo.REPLY | asked, b"\1" * 32, 0)
                for asked in (neo.VERSION, neo.SETTINGS, neo.PASSWORD)
            ),
            *(neo.frame(event, b"\1" * 14) for event in (neo.DOWN, neo.PAGE, neo.POINT, neo.POINT, neo.UP)),
        ],
        "evdev": [
            *(evdev.record(kind, axis, 100, 5) for kind in (evdev.EV_SCALE, evdev.EV_ABS) for axis in axes),
            evdev.record(evdev.EV_KEY, evdev.BTN_TOUCH, 1, 5),
            evdev.record(evdev.EV_SYN, evdev.SYN_REPORT, 0, 5),
        ],
    }
    return (bytes([size]) + b"".join(streams[protocol]) * 2 for size in (6, 63, 255))


class _ScriptedLine(Line):
    """Each command is answered by the next of the input's counted replies, and nothing is waited for."""

    def __init__(self, script: bytes) -> None:
        super().__init__(self._answer, _Nowhere().point)
        self._script = script

    def expect(self, take: Callable[[bytearray], Reply | None], seconds: float) -> Reply | None:
        return super().expect(take, 0)

    def _answer(self, command: bytes) -> None:
        end = 2 + int.from_bytes(self._script[:2])
        reply, self._script = self._script[2:end], self._script[end:]
        self.hear(reply)


def _dock(protocol: str, line: Line) -> None:
    make = DRIVERS[protocol].memory
    assert make
    memory = make(line, _SETTINGS)
    list(memory.download(_Nowhere().point))
    if protocol == "pegasus":
        memory.erase()


def _script(protocol: str, answer: Callable[[bytes], list[bytes]]) -> list[bytes]:
    """What a simulated device says while it is docked."""
    script = bytearray()

    def send(command: bytes) -> None:
        reply = b"".join(answer(command))
        script.extend(struct.pack(">H", len(reply)) + reply)
        line.hear(reply)

    line = Line(send, _Nowhere().point)
    _dock(protocol, line)
    return [bytes(script)]


def _calibrated(data: bytes) -> None:
    calibration = Calibration.from_json(data)
    _capture("pcnt", b"\xff" + _PCNT_STROKE, CaptureSettings(pcnt_calibration=lambda: calibration))


def _play(path: Path) -> None:
    for record in read_recording(path):
        f"{record.device_id}{record.protocol}".encode()  # Both go out on the socket.


_RECORDING = (
    b'inkd-recording 1\n[1700000000000, "a", "pegasus", "4201"]\n[1700000000010.5, "b", "neo", "c0"]\n'
)

TARGETS = {
    **{
        protocol: Target(of_bytes(partial(_capture, protocol)), partial(_streams, protocol))
        for protocol in DRIVERS
        if protocol != "livescribe"
    },
    "m210": Target(
        of_bytes(lambda data: (m210.begins_notes(data), list(m210.read_notes(data)))),
        lambda: [M210_IMAGE],
        (InkError,),
    ),
    "stf": Target(of_bytes(lambda data: list(stf.read_strokes(data))), lambda: [STF], (InkError,)),
    "m210-dock": Target(
        of_bytes(lambda data: _dock("pegasus", _ScriptedLine(data))),
        lambda: _script("pegasus", M210(_NOTES).answer),
        (DeviceError,),
        mutation.of_fields,
    ),
    "obex": Target(
        of_bytes(lambda data: _dock("livescribe", _ScriptedLine(data))),
        lambda: _script("livescribe", livescribe.Livescribe({"a": NOTEBOOK, "b": None}).answer),
        (DeviceError,),
        mutation.of_fields,
    ),
    "recording": Target(
        of_file(_play),
        lambda: [_RECORDING, _RECORDING.decode().encode("utf-16"), _RECORDING.replace(b'"a"', rb'"\ud7ff"')],
        (DeviceError,),
        mutation.of_text,
    ),
    "calibration": Target(
        of_bytes(_calibrated), lambda: [_CALIBRATION.to_json().encode()], (DeviceError,), mutation.of_json
    ),
}
