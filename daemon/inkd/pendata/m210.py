"""The note memory of a Pegasus M210, which is also the file that `m210 dump` writes.

It is a chain of notes: a header that holds the address of the next, then 4-byte points.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from inkd.ink import Floats, InkError, Stroke
from inkd.ink.stroke import MAX_POINTS

Coordinate = TypeVar("Coordinate", float, Floats)

_HEADER_SIZE = 14
_POINT_SIZE = 4
_FLAGS, _NUMBER = 3, 4
_EMPTY = 0x80
_NO_NEXT_NOTE = (0, 0xFFFFFF)
_PEN_UP = (0, -0x8000)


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


def _strokes(body: bytes) -> Iterator[Stroke]:
    points = np.frombuffer(body, "<i2", len(body) // _POINT_SIZE * 2).reshape(-1, 2)
    start = 0
    for end in [*np.flatnonzero((points == _PEN_UP).all(axis=1)).tolist(), len(points)]:
        for first in range(start, end, MAX_POINTS):
            yield Stroke.of(*points[first : min(first + MAX_POINTS, end)].T)
        start = end + 1
