"""The note memory of a Pegasus M210, which is also the file that `m210 dump` writes.

It is a chain of notes: a header that holds the address of the next, then 4-byte points.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Floats, InkError, Stroke
from inkd.ink.stroke import MAX_POINTS

Coordinate = TypeVar("Coordinate", float, Floats)

# The maker states no scale. This is what the IRISNotes downloader uses.
UNITS_PER_MM = 50

_HEADER_SIZE = 14
_POINT_SIZE = 4
_FLAGS, _NUMBER, _TOTAL, _RESERVED = 3, 4, 5, 6
_FIXED_FLAGS = 0x1F
_EMPTY = 0x80
_NO_NEXT_NOTE = (0, 0xFFFFFF)
_PEN_UP = (0, -0x8000)
_LONG_STEP = 20 * UNITS_PER_MM


class Note(NamedTuple):
    number: int
    strokes: list[Stroke]
    """In the receiver's units and axes: see `on_page`."""


def on_page(x: Coordinate, y: Coordinate, units_per_mm: float, clip: str) -> tuple[Coordinate, Coordinate]:
    """Millimetres on the upright page. The receiver's y runs away from the edge that it is clipped to."""
    if clip == "left":
        x, y = y, -x
    elif clip == "right":
        x, y = -y, x
    return x / units_per_mm, y / units_per_mm


def begins_notes(head: bytes) -> bool:
    """With no signature, it takes a header just as specified, or a likely one and a pen's path."""
    if len(head) < _HEADER_SIZE:
        return False
    following = int.from_bytes(head[:3], "little")
    size = len(head) if following in _NO_NEXT_NOTE else following - _HEADER_SIZE
    if following not in _NO_NEXT_NOTE and (size < 0 or size % _POINT_SIZE):
        return False
    is_plain = head[_FLAGS] & _FIXED_FLAGS == _FIXED_FLAGS and not any(head[_RESERVED:_HEADER_SIZE])
    if is_plain and head[_NUMBER] <= max(head[_TOTAL], 1):
        return True
    strokes = list(_strokes(head[_HEADER_SIZE:][:size]))
    if not strokes or not 1 <= head[_NUMBER] <= max(head[_TOTAL], 1):
        return False
    steps = np.concatenate([np.hypot(np.diff(stroke.x), np.diff(stroke.y)) for stroke in strokes])
    pen_ups = (_points(head[_HEADER_SIZE:][:size]) == _PEN_UP).all(axis=1)
    return bool(pen_ups.any() and steps.any() and np.percentile(steps, 90) < _LONG_STEP)


def read_notes(image: bytes) -> Iterator[Note]:
    """The notes that hold ink. At a break in the chain it raises InkError, after all that came before."""
    at = 0
    while len(header := image[at : at + _HEADER_SIZE]) == _HEADER_SIZE:
        following, start = int.from_bytes(header[:3], "little"), at + _HEADER_SIZE
        is_last = following in _NO_NEXT_NOTE
        if is_last and (header[_FLAGS] & _EMPTY or not any(header)):
            return
        if not is_last and (following < start or (following - start) % _POINT_SIZE):
            raise InkError(f"the note at byte {at} is damaged: it cannot end at byte {following}")
        body = (
            _without_padding(image[start:]) if is_last or following > len(image) else image[start:following]
        )
        if strokes := list(_strokes(body)):
            yield Note(header[_NUMBER], strokes)
        if is_last:
            return
        if following > len(image):
            raise InkError(
                f"the note at byte {at} is cut short: {following - len(image):,} bytes are missing"
            )
        at = following
    if header.strip(b"\0\xff"):
        raise InkError(f"the note at byte {at} is cut short in its header")


def _without_padding(body: bytes) -> bytes:
    size = min(len(body.rstrip(b"\0")), len(body.rstrip(b"\xff")))
    return body[: size + -size % _POINT_SIZE]


def _points(body: bytes) -> NDArray[np.int16]:
    return np.frombuffer(body, "<i2", len(body) // _POINT_SIZE * 2).reshape(-1, 2)


def _strokes(body: bytes) -> Iterator[Stroke]:
    points = _points(body)
    start = 0
    for end in [*np.flatnonzero((points == _PEN_UP).all(axis=1)).tolist(), len(points)]:
        for first in range(start, end, MAX_POINTS):
            yield Stroke.of(*points[first : min(first + MAX_POINTS, end)].T)
        start = end + 1
