"""Lopresti's segmentation: strokes cut where the pen is lowest."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from inkd.ink import Box, Floats, Stroke
from inkd.search.kernel.binding import Integers

Paths = NDArray[np.complex128]

INSIDE_A_STROKE = 3
"""The edge of a piece that follows a cut. Those after a pen lift have 0 to 2, from a wide gap to none."""

_TREMOR = 0.04
"""How far the pen must fall and rise again for a cut, in sizes of the writing."""
_GAPS = (0.6, 0.15)
_NEIGHBOURS = 3
_FLAT = 0.2
"""Ink that rises and falls less than this for its width, such as a rule, is sized by its width."""
_SMALLEST_MM = 0.05


def writing_size(strokes: Sequence[Stroke]) -> float:
    """The usual height of a swing of the pen, in millimetres. Each counts by its height, to drown tremor."""
    if not strokes:
        return _SMALLEST_MM
    swings = np.sort(np.concatenate([np.abs(np.diff(stroke.y[_turns(stroke.y)])) for stroke in strokes]))
    heights = swings.cumsum()
    usual = swings[np.searchsorted(heights, heights[-1] / 2)]
    widths = [stroke.box.width for stroke in strokes]
    if heights[-1] < _FLAT * sum(widths):
        usual = np.median(widths) / 2
    return float(max(usual, _SMALLEST_MM))


@dataclass(frozen=True, eq=False)
class Pieces:
    """Piece i runs from `points[starts[i]]` to `points[ends[i]]`. Points are x + iy, in millimetres."""

    points: Paths
    starts: Integers
    ends: Integers
    firsts: Integers
    """Each stroke's first piece, and then the number of pieces."""
    size: float

    @classmethod
    def cut(cls, strokes: Sequence[Stroke], size: float) -> "Pieces":
        """Of one or more strokes, whose writing is about `size` millimetres high."""
        starts, ends, firsts, origin = [], [], [0], 0
        for stroke in strokes:
            cuts = [origin + at for at in _low_points(stroke.y, _TREMOR * size)]
            starts += [origin, *cuts]
            origin += len(stroke)
            ends += [*cuts, origin - 1]
            firsts.append(len(starts))
        points = np.concatenate([s.x for s in strokes]) + 1j * np.concatenate([s.y for s in strokes])
        return cls(points, np.array(starts), np.array(ends), np.array(firsts), size)

    def __len__(self) -> int:
        return len(self.starts)

    @property
    def lengths(self) -> Floats:
        """In sizes."""
        return (self._travelled[self.ends] - self._travelled[self.starts]) / self.size

    def paths(self, count: int) -> Paths:
        """So many evenly spaced points of each piece, in sizes."""
        along = np.linspace(self._travelled[self.starts], self._travelled[self.ends], count, axis=1)
        return np.asarray(np.interp(along, self._travelled, self.points - self.points[0]) / self.size)

    def edges(self) -> Integers:
        """How closely each piece follows the ink before it, in whichever direction the script runs."""
        origins, gaps = self.starts[self.firsts[:-1]], []
        for values in (self.points.real, self.points.imag):
            low, high = (
                sliding_window_view(np.pad(pick.reduceat(values, origins), _NEIGHBOURS, "edge"), _NEIGHBOURS)
                for pick in (np.minimum, np.maximum)
            )
            lows, highs = low.min(1), high.max(1)
            before, after = slice(len(origins)), slice(_NEIGHBOURS, -1)
            gaps += [lows[after] - highs[before], lows[before] - highs[after]]
        edges = np.full(len(self), INSIDE_A_STROKE)
        edges[self.firsts[:-1]] = np.digitize(np.max(gaps, 0) / self.size, _GAPS)
        return edges

    def box(self, start: int, end: int) -> Box:
        points = self.points[self.starts[start] : self.ends[end - 1] + 1]
        x, y = points.real, points.imag
        return Box(float(x.min()), float(y.min()), float(x.max()), float(y.max()))

    @cached_property
    def _travelled(self) -> Floats:
        return np.abs(np.diff(self.points, prepend=self.points[0])).cumsum()


def _turns(y: Floats) -> list[int]:
    """The two ends, and between them each point where the pen changes between rising and falling."""
    steps = y[1:] - y[:-1]
    moving = steps.nonzero()[0]
    falling = steps[moving] > 0
    return [0, *moving[1:][falling[1:] != falling[:-1]].tolist(), len(y) - 1]


def _low_points(y: Floats, tremor: float) -> list[int]:
    """On paper y grows downwards, so these are its maxima."""
    cuts, turns = [], _turns(y)
    extreme, lowest = y[0], None
    for at, depth in zip(turns, y[turns].tolist(), strict=True):
        if lowest is None:
            if depth > extreme + tremor:
                extreme, lowest = depth, at
            extreme = min(extreme, depth)
        elif depth > extreme:
            extreme, lowest = depth, at
        elif depth < extreme - tremor:
            cuts.append(lowest)
            extreme, lowest = depth, None
    return cuts
