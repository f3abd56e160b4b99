"""The paper as the writer sees it: all ink where it was put, and what has become of each stroke."""

import cmath
from collections.abc import Sequence

import numpy as np

from inkd.ink import Floats, Stroke
from inkd.layout.traces import Ids, Points, Traces, corners

# A stroke's layer, unless it was written for a correction: then it is the id of that mark.
TEXT, GONE = -1, -2
# After this long, the writer has stopped to read.
_PAUSE_MS = 2000
_MOST_POINTS = 600


class Sheet:
    """Points are x + iy. `size` is about a small letter's height, near each stroke."""

    def __init__(self, strokes: Sequence[Stroke]) -> None:
        self.strokes = strokes
        self.traces = Traces.of([stroke.x + 1j * stroke.y for stroke in strokes])
        self.low, self.high = corners(self.traces.points)
        self.extent: Floats = np.abs(self.high - self.low)
        self.layer: Ids = np.full(len(strokes), TEXT)
        self.size = self._size()
        self.direction = self._direction()
        times = np.array([(np.nan, np.nan) if s.t is None else (s.t[0], s.t[-1]) for s in strokes])
        self.after_pause = np.append(False, times[1:, 0] - times[:-1, 1] > _PAUSE_MS)

    def raw(self, stroke: int) -> Points:
        points: Points = self.strokes[stroke].x + 1j * self.strokes[stroke].y
        return points

    def path(self, stroke: int, step: float) -> Points:
        """Evenly spaced points."""
        points = self.raw(stroke)
        travelled = np.append(0, np.abs(np.diff(points)).cumsum())
        count = int(np.clip(travelled[-1] / step, 8, _MOST_POINTS))
        return np.interp(np.linspace(0, travelled[-1], count), travelled, points)

    def gaps(self, ids: Ids, low: complex, high: complex) -> Floats:
        """From each stroke's box to another box."""
        before, after = self.low[ids] - high, low - self.high[ids]
        x, y = np.maximum(before.real, after.real), np.maximum(before.imag, after.imag)
        gaps: Floats = np.hypot(np.maximum(x, 0), np.maximum(y, 0))
        return gaps

    def near(self, low: complex, high: complex, reach: float, before: int) -> Ids:
        """The earlier strokes that still stand, within reach of a box."""
        ids = np.flatnonzero(self.layer[:before] != GONE)
        return ids[self.gaps(ids, low, high) <= reach]

    def nearest(self, point: complex, reach: float, before: int) -> int | None:
        """The closest earlier stroke that is more than a dot."""
        ids = self.near(point, point, reach, before)
        ids = ids[self.extent[ids] > 0.5 * self.size]
        distance = np.abs(self.traces.points[ids] - point).min(1)
        return int(ids[distance.argmin()]) if len(ids) and distance.min() <= reach else None

    def is_late(self, stroke: int, after: int, size: float) -> bool:
        """Whether the pen rested, or worked elsewhere, between an earlier stroke and this one."""
        if self.after_pause[stroke]:
            return True
        between = np.arange(after + 1, stroke)
        return bool(np.any(self.gaps(between, self.low[stroke], self.high[stroke]) > 2.5 * size))

    def _size(self) -> float:
        """A median by length of ink, in which a long scribble counts for no more than a word."""
        points = self.traces.points - self.traces.centre[:, None]
        # Across a joined word, whichever way it lies. Straight lines have no such measure.
        narrow = np.sqrt(np.maximum((np.abs(points) ** 2).mean(1) - np.abs((points**2).mean(1)), 0) / 2)
        sizes = np.minimum(self.traces.sweep, np.maximum(3.2 * narrow, self.traces.sweep / 3))
        length, order = self.traces.length, np.argsort(sizes)
        ink = np.minimum(length, np.percentile(length, 85, method="lower"))[order].cumsum()
        return float(sizes[order[np.searchsorted(ink, 0.499 * ink[-1])]])

    def _direction(self) -> complex:
        """Level, unless the pen's short moves from stroke to stroke agree on another way."""
        centres = self.traces.centre[self.extent > self.size]
        steps = centres[2:] - centres[:-2]
        steps = steps[(np.abs(steps) > self.size) & (np.abs(steps) < 20 * self.size)]
        agreed = complex((steps**2 / np.abs(steps)).sum() / (np.abs(steps).sum() + 8 * self.size))
        if abs(agreed) < 0.6:
            return 1
        way = cmath.exp(0.5j * cmath.phase(agreed))
        return -way if abs(way.real) < 0.5 and (steps.sum() / way).real < 0 else way


def crossings(path: Points, other: Points) -> Points:
    """Where two polylines cross."""
    step, other_step = np.diff(path)[:, None], np.diff(other)
    apart = other[:-1] - path[:-1, None]
    area = (step.conj() * other_step).imag + 1e-15
    along, other_along = (apart.conj() * other_step).imag / area, (apart.conj() * step).imag / area
    crossed = (along >= 0) & (along < 1) & (other_along >= 0) & (other_along < 1)
    found: Points = (path[:-1, None] + along * step)[crossed]
    return found


def share_within(points: Points, outline: Points, margin: float) -> float:
    """The share of the points that lie in the outline's convex hull, grown by a margin."""
    compass = np.exp(2j * np.pi * np.arange(16) / 16)
    limits = (outline[:, None] * compass).real.max(0) + margin
    return float(((points[:, None] * compass).real <= limits).all(1).mean())
