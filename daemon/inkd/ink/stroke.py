"""One trace of the pen, from down to up."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from inkd.ink.geometry import Box, union

Floats = NDArray[np.float64]

MAX_POINTS = 100_000
# Wide enough for absolute positions in the Anoto pattern, which spans 120 km.
MAX_COORDINATE = 1e10
_LARGEST = {"x": MAX_COORDINATE, "y": MAX_COORDINATE, "t": 1e15, "pressure": 1e9}


class InkError(ValueError):
    """Ink that cannot be what a pen wrote. The message names the cause."""


@dataclass(frozen=True, eq=False)
class Stroke:
    """Build one with `Stroke.of`, which checks its numbers. Pressure runs from 0 to 1."""

    x: Floats
    y: Floats
    t: Floats | None = None
    pressure: Floats | None = None

    @classmethod
    def of(
        cls, x: ArrayLike, y: ArrayLike, t: ArrayLike | None = None, pressure: ArrayLike | None = None
    ) -> "Stroke":
        xs = _channel("x", x)
        if not len(xs):
            raise InkError("it has no points")
        if len(xs) > MAX_POINTS:
            raise InkError(f"it has {len(xs):,} points; the limit is {MAX_POINTS:,}")

        def beside_x(name: str, values: ArrayLike) -> Floats:
            channel = _channel(name, values)
            if len(channel) != len(xs):
                raise InkError(f"x has {len(xs)} values but {name} has {len(channel)}")
            return channel

        return cls(
            xs,
            beside_x("y", y),
            None if t is None else beside_x("t", t),
            None if pressure is None else beside_x("pressure", pressure),
        )

    @classmethod
    def from_wire(cls, fields: object) -> "Stroke":
        if not isinstance(fields, Mapping) or "x" not in fields or "y" not in fields:
            raise InkError("it must be a map with x and y")
        return cls.of(fields["x"], fields["y"], fields.get("t"), fields.get("pressure"))

    def to_wire(self) -> dict[str, list[float]]:
        channels = {"x": self.x, "y": self.y, "t": self.t, "pressure": self.pressure}
        return {name: values.tolist() for name, values in channels.items() if values is not None}

    def __len__(self) -> int:
        return len(self.x)

    @cached_property
    def box(self) -> Box:
        return Box(float(self.x.min()), float(self.y.min()), float(self.x.max()), float(self.y.max()))

    def scaled(self, factor: float) -> "Stroke":
        return self if factor == 1 else Stroke(self.x * factor, self.y * factor, self.t, self.pressure)

    def turned(self, rotation: int) -> "Stroke":
        """Turned about the origin, clockwise by 0, 90, 180 or 270 degrees."""
        x, y = self.x, self.y
        for _ in range(rotation // 90):
            x, y = -y, x
        return Stroke(x, y, self.t, self.pressure)

    def share_inside(self, box: Box) -> float:
        """The fraction of the stroke's points that lie in the box."""
        return float(
            np.mean((self.x >= box.x0) & (self.x <= box.x1) & (self.y >= box.y0) & (self.y <= box.y1))
        )


def strokes_from_wire(items: object) -> list[Stroke]:
    """Strokes from `[{x, y, t?, pressure?}, ...]`. An error names the stroke at fault."""
    if not isinstance(items, list | tuple):
        raise InkError("strokes must be a list")
    strokes = []
    for number, fields in enumerate(items):
        try:
            strokes.append(Stroke.from_wire(fields))
        except InkError as error:
            raise InkError(f"stroke {number}: {error}") from None
    return strokes


def bounds(strokes: Iterable[Stroke]) -> Box:
    """The box around one or more strokes."""
    return union(stroke.box for stroke in strokes)


def _channel(name: str, values: ArrayLike) -> Floats:
    # numpy would widen every element to the longest string or nested list, at any cost in memory.
    if isinstance(values, list | tuple) and not set(map(type, values)).isdisjoint((list, tuple, str, bytes)):
        raise InkError(f"{name} must be a list of numbers")
    array = np.asarray(values)
    if array.ndim != 1 or array.dtype.kind not in "fiu":
        raise InkError(f"{name} must be a list of numbers")
    channel = array.astype(np.float64)
    largest = np.abs(channel).max(initial=0)
    if not np.isfinite(largest):
        raise InkError(f"{name} holds NaN or infinity")
    if largest > _LARGEST[name]:
        raise InkError(f"{name} holds {largest:.16g}; the limit is ±{_LARGEST[name]:g}")
    channel.flags.writeable = False
    return channel
