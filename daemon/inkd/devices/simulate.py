"""The bytes that a pen would send for given strokes, for tests and the demo."""

import struct
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from inkd.devices import anoto, pegasus
from inkd.devices.errors import DeviceError
from inkd.devices.record_file import RecordingWriter
from inkd.devices.settings import CaptureSettings
from inkd.ink import Stroke
from inkd.pendata.pattern import MM_PER_EIGHTH, pack_address, page_origin

_IO2_VERSION = 2
_IO2_SAMPLE_MS = 13
_IO2_LIFT_MS = 200


def pegasus_report(flags: int = 0, x: int = 0, y: int = 0, battery: int = pegasus.BATTERY_GOOD) -> bytes:
    """One report, in the receiver's units. Without arguments it is a pen-up."""
    try:
        return pegasus.PEN_PACKET.pack(battery, flags, x, y).ljust(pegasus.REPORT_SIZE, b"\0")
    except struct.error:
        raise DeviceError(f"({x}, {y}) is out of a Pegasus receiver's range") from None


def pegasus_reports(
    strokes: Iterable[Stroke], units_per_mm: float = CaptureSettings.pegasus_units_per_mm
) -> Iterator[bytes]:
    """A report for each point, and a pen-up after each stroke."""
    for stroke in strokes:
        for x, y, _ in _points(stroke, 1 / units_per_mm):
            yield pegasus_report(pegasus.TIP_DOWN, x, y)
        yield pegasus_report()


def su1b_messages(strokes: Iterable[Stroke], address: str | None = None) -> Iterator[bytes]:
    """The strokes lie on the page at `address`, or without one in the whole pattern."""
    left, top = page_origin(address) if address else (0, 0)
    for stroke in strokes:
        for x, y, pressure in _points(stroke, MM_PER_EIGHTH):
            (x_dots, x_eighths), (y_dots, y_eighths) = divmod(left + x, 8), divmod(top + y, 8)
            lightness = round((1 - pressure) * anoto.SU1B_FULL_FORCE / 2)
            yield _message(anoto.SU1B_POINT, x_dots, y_dots, x_eighths << 5, y_eighths << 5, lightness)
        yield _message(anoto.SU1B_PEN_UP)


def io2_messages(strokes: Iterable[Stroke], address: str, pen_id: int = 1) -> Iterator[bytes]:
    """A greeting, then the strokes, timed by a steady pen clock that starts at 0."""
    page, pen_ms = pack_address(address), 0
    yield _message(anoto.IO2_CONNECT, _IO2_VERSION, pen_ms, pen_id)
    for stroke in strokes:
        for x, y, pressure in _points(stroke, MM_PER_EIGHTH):
            pen_ms += _IO2_SAMPLE_MS
            yield _message(anoto.IO2_POINT, pen_ms, page, x, y, round((1 - pressure) * anoto.IO2_FULL_FORCE))
        yield _message(anoto.IO2_PEN_UP)
        pen_ms += _IO2_LIFT_MS


def timed(
    chunks: Iterable[bytes], interval_ms: float = 10, start_ms: float | None = None
) -> Iterator[tuple[float, bytes]]:
    """Chunks at a steady rate, from `start_ms` or from now."""
    start = time.time_ns() // 1_000_000 if start_ms is None else start_ms
    return ((start + number * interval_ms, chunk) for number, chunk in enumerate(chunks))


def write_recording(path: Path | str, protocol: str, timed_chunks: Iterable[tuple[float, bytes]]) -> None:
    """Saves `(unix_ms, bytes)` pairs for `replay:FILE`. A recording at `path` is added to."""
    with RecordingWriter(path) as writer:
        for unix_ms, data in timed_chunks:
            writer.write("simulated", protocol, unix_ms, data)


def _points(stroke: Stroke, mm_per_unit: float) -> Iterator[tuple[int, int, float]]:
    x, y = np.rint(np.array([stroke.x, stroke.y]) / mm_per_unit).astype(int).tolist()
    pressure = [0.5] * len(stroke) if stroke.pressure is None else stroke.pressure.clip(0, 1).tolist()
    return zip(x, y, pressure, strict=True)


def _message(kind: int, *fields: int) -> bytes:
    payload = anoto.PAYLOADS[kind]
    return anoto.HEADER.pack(kind, payload.size) + payload.pack(*fields)
