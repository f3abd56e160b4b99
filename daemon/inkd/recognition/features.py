"""A line of ink as the network takes it: equal steps along the pen's path, freed of size, skew and slant.

Lengths are in units of the ink's vertical spread, which is about half the height of an `x`. Dots and
bars that were added late leave the path, and show in a picture of the ink above and below each step.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Floats

Integers = NDArray[np.int64]

FEATURES = 24
STRIDE = 4
"""Steps to one frame of the network's output."""

_STEP = 0.5
_MOST_STEPS = 20_000
_LONGEST_LIFT = 6
_ROWS, _ROW_HEIGHT = 12, 0.6
_DRIFT = np.hanning(15)
_DRIFT_BIN = 5
_MARK_BLUR = np.hanning(9)
_PATH_BLUR = np.hanning(19) / np.hanning(19).sum()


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
    x, y, unit = upright(x, y, starts)
    left, right = np.minimum.reduceat(x, starts), np.maximum.reduceat(x, starts)
    top, bottom = np.minimum.reduceat(y, starts), np.maximum.reduceat(y, starts)
    bodies, marks = _order(left.tolist(), right.tolist(), top.tolist(), bottom.tolist())
    order = np.array(bodies + marks)
    sizes = np.diff(starts, append=len(x))[order]
    points = np.repeat(starts[order], sizes) + _count_within(sizes)
    x, y, piece = _resample(x[points], y[points], sizes)
    stroke, lifted = order[(piece + 1) // 2], piece % 2 == 1

    count = int(np.searchsorted(piece, 2 * len(bodies) - 1))
    column = ((x - x.min()) / _STEP).astype(np.int64)
    is_mark, is_dot = np.arange(len(x)) >= count, (right - left)[stroke] < 1.2
    picture = _picture(column, y, ~lifted)
    late = [_profile(column, is_mark & ~lifted & chosen) for chosen in (is_dot, ~is_dot)]
    gaps = np.zeros(len(order))
    gaps[bodies[1:]] = (
        np.minimum.accumulate(left[bodies][::-1])[::-1][1:] - np.maximum.accumulate(right[bodies])[:-1]
    )

    x, y, stroke, lifted, column = x[:count], y[:count], stroke[:count], lifted[:count], column[:count]
    features = np.empty((count, FEATURES), np.float32)
    features[:, :8] = _movement(x, y).T
    features[:, 8], features[:, 9] = lifted, np.tanh(gaps[stroke] / 4) * 2 * lifted
    features[:, 10], features[:, 11] = late[0][column], late[1][column]
    features[:, 12:] = picture[column]
    return Path(features, stroke, x * unit, lifted, np.stack([left, right], 1) * unit, unit)


def padded_length(steps: int) -> int:
    """Whole frames, and a few of silence in which the last letter can still be emitted."""
    return (steps // STRIDE + 3) * STRIDE


def upright(x: Floats, y: Floats, starts: Integers) -> tuple[Floats, Floats, float]:
    """The points level, unslanted and in units, and the unit."""
    # Rounding makes the result the same wherever the line lies on its page.
    x, y = (x - x[0]).round(6), (y - y[0]).round(6)
    dx, dy = np.diff(x, prepend=0), np.diff(y, prepend=0)
    dx[starts] = dy[starts] = 0
    weight = np.hypot(dx, dy) + 1e-6
    weight /= weight.sum()
    x, y = x - weight @ x, y - weight @ y
    # One or two letters say little about the line's direction.
    skew = np.arctan((weight @ (x * y)) / (weight @ (x * x) + 12 * (weight @ (y * y)) + 1e-9))
    cos, sin = np.cos(skew), np.sin(skew)
    x, y, dx, dy = x * cos + y * sin, y * cos - x * sin, dx * cos + dy * sin, dy * cos - dx * sin

    least = max(float(np.ptp(x)) / 600, float(np.ptp(y)) / 60, 1e-3)
    place = (x - x.min()) / (_DRIFT_BIN * max(float(np.sqrt(weight @ (y * y))), least))
    bins = place.astype(np.int64)
    middle = _blur(np.bincount(bins, weight * y), _DRIFT) / (_blur(np.bincount(bins, weight), _DRIFT) + 1e-9)
    y = y - np.interp(place - 0.5, np.arange(len(middle)), middle)
    unit = max(float(np.sqrt(weight @ (y * y))), least)

    down = dy > 0.6 * abs(dx)
    slant = dx[down].sum() / (dy[down].sum() + unit)
    return (x - slant * y) / unit, y / unit, unit


def _order(
    left: list[float], right: list[float], top: list[float], bottom: list[float]
) -> tuple[list[int], list[int]]:
    """The strokes of the path, with late letters moved to their place, and the late dots and bars."""
    bodies: list[int] = []
    marks = []
    front = -np.inf
    for stroke in range(len(left)):
        place = len(bodies)
        small = bottom[stroke] - top[stroke] < 1.5 and bottom[stroke] + top[stroke] < 0.6
        middle = (left[stroke] + right[stroke]) / 2
        if small and middle < front - 2:
            marks.append(stroke)
            continue
        if right[stroke] < front - 2.5:
            while place and left[bodies[place - 1]] > middle:
                place -= 1
        bodies.insert(place, stroke)
        front = max(front, right[stroke])
    return bodies, marks


def _resample(x: Floats, y: Floats, sizes: Integers) -> tuple[Floats, Floats, Integers]:
    """Also numbers each step's piece: stroke i is piece 2i, and the lift after it 2i + 1."""
    along = np.cumsum(np.hypot(np.diff(x, prepend=x[0]), np.diff(y, prepend=y[0])) + 1e-9)
    ends = sizes.cumsum()
    edges = along[np.stack([ends - sizes, ends - 1], 1).ravel()]
    lengths = np.diff(edges)
    step = max(_STEP, lengths[::2].sum() / _MOST_STEPS)
    counts = np.maximum((lengths / step).round(), 2).astype(np.int64)
    counts[1::2] = np.clip(counts[1::2] // 2 + 1, 2, _LONGEST_LIFT)
    piece = np.repeat(np.arange(len(counts)), counts)
    at = edges[piece] + (lengths / counts)[piece] * _count_within(counts)
    at, piece = np.append(at, edges[-1]), np.append(piece, piece[-1])
    return np.interp(at, along, x), np.interp(at, along, y), piece


def _movement(x: Floats, y: Floats) -> Floats:
    dx, dy = np.diff(x, append=x[-1]) / _STEP, np.diff(y, append=y[-1]) / _STEP
    length = np.hypot(dx, dy) + 0.02
    cos, sin = dx / length, dy / length
    cos_before, sin_before = np.append(0, cos[:-1]), np.append(0, sin[:-1])
    ahead = x - _blur(x, _PATH_BLUR) / _blur(np.ones(len(x)), _PATH_BLUR)
    turn, bend = cos_before * sin - sin_before * cos, 1 - cos_before * cos - sin_before * sin
    return np.array([dx, dy, cos, sin, 1.5 * turn, bend, y, ahead]).clip(-4, 4)


def _picture(column: Integers, y: Floats, inked: NDArray[np.bool_]) -> Floats:
    row = np.clip(y / _ROW_HEIGHT + (_ROWS - 1) / 2, 0, _ROWS - 1.001)
    cell, lower = (column + 1) * _ROWS + row.astype(np.int64), row % 1
    size = (int(column.max()) + 3) * _ROWS
    ink = np.bincount(cell, inked * (1 - lower), size) + np.bincount(cell + 1, inked * lower, size)
    columns = ink.reshape(-1, _ROWS)
    return np.tanh(0.4 * (columns[:-2] + columns[2:]) + 0.8 * columns[1:-1])


def _profile(column: Integers, chosen: NDArray[np.bool_]) -> Floats:
    return 2 * np.tanh(_blur(np.bincount(column, chosen), _MARK_BLUR) / 3)


def _blur(values: NDArray[np.number], window: Floats) -> Floats:
    return np.convolve(values.astype(np.float64), window)[len(window) // 2 :][: len(values)]


def _count_within(counts: Integers) -> Integers:
    """[2, 3] gives [0, 1, 0, 1, 2]."""
    firsts: Integers = np.repeat(counts.cumsum() - counts, counts)
    return np.arange(len(firsts)) - firsts
