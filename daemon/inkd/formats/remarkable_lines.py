"""The lines of a reMarkable page, and versions 3 and 5, which store them as counted lists."""

import struct
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from inkd.formats.source import FormatError
from inkd.ink import Floats

HEADER_SIZE = 43
_COUNT = struct.Struct("<I")
# The tool, then colour and size, then the number of points.
_LINE_HEADER = {3: struct.Struct("<I12xI"), 5: struct.Struct("<I16xI")}
_POINT = np.dtype(("<f4", 6))
_X_Y_WIDTH_PRESSURE = [0, 1, 4, 5]


class Line(NamedTuple):
    tool: int
    points: Floats
    """A row for each: x, y and width in pixels, and pressure from 0 to 1."""


def old_layers(data: bytes, version: int) -> Iterator[list[Line]]:
    offset = HEADER_SIZE

    def take(size: int) -> bytes:
        nonlocal offset
        if offset + size > len(data):
            raise FormatError(f"byte {offset}: the file is cut short")
        offset += size
        return data[offset - size : offset]

    def line() -> Line:
        tool, count = _LINE_HEADER[version].unpack(take(_LINE_HEADER[version].size))
        points = np.frombuffer(take(count * _POINT.itemsize), _POINT)
        return Line(tool, points[:, _X_Y_WIDTH_PRESSURE].astype(np.float64))

    for _ in range(*_COUNT.unpack(take(_COUNT.size))):
        yield [line() for _ in range(*_COUNT.unpack(take(_COUNT.size)))]
