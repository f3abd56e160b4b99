"""A line of ink as the network takes it, which native/include/line.h describes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd._native import ffi, lib
from inkd.ink import Floats

Integers = NDArray[np.int64]

FEATURES: int = lib.INKD_LINE_FEATURES
_STEP = np.dtype([("features", "f4", FEATURES), ("x", "f8"), ("stroke", "i4"), ("lifted", "?")], align=True)
assert _STEP.itemsize == ffi.sizeof("struct inkd_line_step")


class Path(NamedTuple):
    features: NDArray[np.float32]
    stroke: Integers
    """For each step, the stroke that the pen is on or heading for."""
    x: Floats
    lifted: NDArray[np.bool_]
    spans: Floats
    unit: float


def trace(x: Floats, y: Floats, starts: Integers) -> Path:
    """The points of all strokes in writing order; stroke i begins at `starts[i]`."""
    line, spans, path = _Line(x, y, starts), np.empty((len(starts), 2)), ffi.new("struct inkd_line_path *")
    try:
        _check(lib.inkd_line_walk(line.native, ffi.from_buffer("double[]", spans), path))
        steps = np.frombuffer(ffi.buffer(path.steps, path.count * _STEP.itemsize)[:], _STEP)
    finally:
        lib.inkd_line_path_free(path)
    unit, stroke = line.native.unit, steps["stroke"].astype(np.int64)
    return Path(steps["features"].copy(), stroke, steps["x"] * unit, steps["lifted"], spans * unit, unit)


def upright(x: Floats, y: Floats, starts: Integers) -> tuple[Floats, Floats, float]:
    """The points level, unslanted and in units, and the unit."""
    line = _Line(x, y, starts)
    _check(lib.inkd_line_upright(line.native))
    return line.x, line.y, line.native.unit


class _Line:
    """A copy of the points, for C to change."""

    def __init__(self, x: Floats, y: Floats, starts: Integers) -> None:
        self.x, self.y = points = np.array([x, y], np.float64)
        self._buffers = [ffi.from_buffer("double[]", row) for row in points]
        self._buffers.append(ffi.new("int64_t[]", [*starts.tolist(), len(x)]))
        self.native: Any = ffi.new("struct inkd_line *", (*self._buffers, len(starts)))


def _check(status: int) -> None:
    if status == lib.INKD_NO_MEMORY:
        raise MemoryError("describing a line ran out of memory")
    if status != lib.INKD_OK:
        raise ValueError("a line needs strokes, each with points, and finite positions")
