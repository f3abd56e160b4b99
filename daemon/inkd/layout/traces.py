"""Strokes as evenly spaced complex points, x + iy, so that a turn is a multiplication."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Floats

Points = NDArray[np.complex128]
Ids = NDArray[np.intp]

SAMPLES = 65
# Millimetres. Keeps ratios finite where the pen did not move.
TINY = 1e-3


@dataclass(frozen=True)
class Traces:
    """One row for each stroke.

    `sweep` is how far the pen goes before it has turned round: about the height of a small letter,
    whether that is printed or joined, and whichever way up.
    """

    points: Points
    centre: Points
    length: Floats
    radius: Floats
    turns: Floats
    sweep: Floats

    @classmethod
    def of(cls, paths: Sequence[Points]) -> "Traces":
        points = _resample(paths)
        steps = np.diff(points)
        turns = np.angle(steps[:, 1:] * steps[:, :-1].conj())
        centre, length = points.mean(1), np.abs(steps).sum(1) + TINY
        radius = np.abs(points - centre[:, None]).max(1) + TINY
        # Over four steps, tremor and the sensor's grid mostly cancel.
        strides = points[:, 4:] - points[:, :-4]
        turning = np.abs(np.angle(strides[:, 2:] * strides[:, :-2].conj())).sum(1) / 2
        return cls(points, centre, length, radius, turns, length / (1 + turning / np.pi))

    def __len__(self) -> int:
        return len(self.points)

    def writing_size(self, ids: Ids) -> float:
        """The median sweep of some strokes, by length of ink."""
        order = ids[np.argsort(self.sweep[ids])]
        ink = self.length[order].cumsum()
        return float(self.sweep[order[np.searchsorted(ink, ink[-1] / 2)]])


def unit(vectors: Points) -> Points:
    directions: Points = np.exp(1j * np.angle(vectors))
    return directions


def corners(points: Points) -> tuple[Points, Points]:
    """The least and greatest corner of the box around each row."""
    x, y = points.real, points.imag
    return x.min(-1) + 1j * y.min(-1), x.max(-1) + 1j * y.max(-1)


def _resample(paths: Sequence[Points]) -> Points:
    counts = np.array([len(path) for path in paths])
    points, last = np.concatenate(paths), counts.cumsum() - 1
    first, owner = last - counts + 1, np.repeat(np.arange(len(paths)), counts)

    def steps() -> Floats:
        lengths: Floats = np.abs(np.diff(points, prepend=points[0]))
        lengths[first] = 0
        return lengths

    # A point that lies further off than the rest of its stroke is long is the sensor's mistake.
    into = steps()
    out, whole = np.roll(into, -1), np.add.reduceat(into, first)
    stray = (counts[owner] > 12) & (np.minimum(into, out) > 0.35 * whole[owner])
    points = np.where(stray, np.roll(points, 1), points)

    into = steps()
    into[first] = 1
    travelled = into.cumsum()
    return np.interp(np.linspace(travelled[first], travelled[last], SAMPLES, axis=1), travelled, points)
