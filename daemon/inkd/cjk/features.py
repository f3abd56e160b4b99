"""What the classifier sees of a group of strokes: how much ink runs which way, and where.

These are Bai and Huo's eight-direction features (ICDAR 2005), after Liu and Marukawa's pseudo
two-dimensional moment normalisation (2005). They barely depend on the order and number of strokes.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Stroke

Singles = NDArray[np.float32]
Points = NDArray[np.complex128]
Integers = NDArray[np.int64]

STEPS = 128
DIRECTIONS = 8
INK_GRID = 8
AIR_GRID = 4
FEATURES = DIRECTIONS * (INK_GRID**2 + AIR_GRID**2) + 6
TINY = 1e-6


class Paths(NamedTuple):
    """The pen's way through each of many groups, end to end."""

    points: Points
    """x + iy."""
    drawn: NDArray[np.bool_]
    """Whether the pen came to the point on the paper."""
    counts: Integers
    """How many points each group has."""

    @classmethod
    def of(cls, groups: Sequence[Sequence[Stroke]]) -> "Paths":
        strokes = [stroke for group in groups for stroke in group]
        points = np.concatenate([s.x for s in strokes]) + 1j * np.concatenate([s.y for s in strokes])
        drawn = np.ones(len(points), np.bool_)
        drawn[starts(np.array([len(stroke) for stroke in strokes]))] = False
        return cls(points, drawn, np.array([sum(map(len, group)) for group in groups]))


def starts(counts: Integers) -> Integers:
    return np.cumsum(counts) - counts


def boxes(points: Points, counts: Integers) -> tuple[Points, Points]:
    """The top left corner of each run of points, and its width + i height."""
    first, x, y = starts(counts), points.real, points.imag
    corner = np.minimum.reduceat(x, first) + 1j * np.minimum.reduceat(y, first)
    return corner, np.maximum.reduceat(x, first) + 1j * np.maximum.reduceat(y, first) - corner


def describe(paths: Paths, sizes: NDArray[np.float64]) -> Singles:
    """A row for each group. `sizes` has the size of the characters around each, or 0 if unknown."""
    corner, extent = boxes(paths.points, paths.counts)
    side = np.maximum(np.maximum(extent.real, extent.imag), TINY)
    points = (paths.points - np.repeat(corner, paths.counts)) / np.repeat(side, paths.counts)
    places, ink, air = _even_steps(paths._replace(points=points))
    length = np.abs(ink)
    x, y = _normalised(places.real, places.imag, length + np.float32(TINY))
    known = sizes > 0
    relative = np.where(known, extent / np.where(known, sizes, 1), 0)
    shape = np.stack([extent.real / side, extent.imag / side, np.log1p(length.sum(1)) / 2], 1)
    scale = np.stack([known, np.minimum(relative.real, 3), np.minimum(relative.imag, 3)], 1)
    on_paper, in_air = _direction_maps(x, y, ink, INK_GRID), _direction_maps(x, y, air, AIR_GRID)
    return np.concatenate([on_paper, in_air / 2, 2 * shape, 2 * scale], 1, dtype=np.float32)


def _even_steps(paths: Paths) -> list[NDArray[np.complex64]]:
    """Each path in equal steps: their middles, and their moves on the paper and in the air."""
    first, moves = starts(paths.counts), np.diff(paths.points, prepend=0)
    way = np.cumsum(np.abs(moves) * np.where(paths.drawn, 1, 0.4) + TINY)
    at = np.linspace(way[first], way[first + paths.counts - 1], STEPS + 1, axis=1)
    places = np.interp(at, way, paths.points).astype(np.complex64)
    ink = np.diff(np.interp(at, way, np.cumsum(moves * paths.drawn))).astype(np.complex64)
    return [(places[:, 1:] + places[:, :-1]) / 2, ink, np.diff(places) - ink]


def _moments(values: Singles, weights: Singles) -> tuple[Singles, Singles]:
    total = weights.sum(1, keepdims=True)
    mean = (values * weights).sum(1, keepdims=True) / total
    return mean, np.sqrt(((values - mean) ** 2 * weights).sum(1, keepdims=True) / total + 1e-4)


def _normalised(x: Singles, y: Singles, mass: Singles) -> tuple[Singles, Singles]:
    """Centres the ink and spreads it over -1 to 1. A thin shape stays somewhat thin."""
    (mean_x, spread_x), (mean_y, spread_y) = _moments(x, mass), _moments(y, mass)
    least = np.maximum(spread_x, spread_y) / 2
    x, y = (x - mean_x) / np.hypot(spread_x, least), (y - mean_y) / np.hypot(spread_y, least)
    return _by_halves(x, y, mass), _by_halves(y, x, mass)


def _by_halves(along: Singles, across: Singles, mass: Singles) -> Singles:
    """Evens out two overlapping halves apart, which undoes some of a radical's shift against the rest."""
    share, evened = np.clip(0.5 + across / 2, 0.05, 0.95), np.zeros_like(along)
    for half in (share, 1 - share):
        mean, spread = _moments(along, np.multiply(mass, half, dtype=np.float32))
        evened += half * (along - 0.7 * mean) / (0.7 * spread + 0.3)
    return evened / 1.85


def _direction_maps(x: Singles, y: Singles, moves: NDArray[np.complex64], grid: int) -> Singles:
    centres = ((np.arange(grid, dtype=np.float32) + 0.5) * 2 / grid - 1)[:, None]
    columns, rows = (
        np.exp(-np.minimum(((np.clip(v, -1.05, 1.05)[:, None] - centres) * (0.68 * grid)) ** 2, 20))
        for v in (x, y)
    )
    # A move is the sum of one along an axis and one along a diagonal.
    dx, dy = moves.real, moves.imag
    straight, slanted = np.abs(dx) - np.abs(dy), np.minimum(np.abs(dx), np.abs(dy)) * 2**0.5
    level, upright, right, down = np.maximum(straight, 0), np.maximum(-straight, 0), dx > 0, dy > 0
    parts = [level * right, level * ~right, upright * down, upright * ~down]
    parts += [slanted * (a & b) for a in (right, ~right) for b in (down, ~down)]
    by_row = (np.stack(parts, 1)[:, :, None] * rows[:, None]).reshape(len(x), -1, STEPS)
    maps: Singles = 3 * np.sqrt(by_row @ columns.transpose(0, 2, 1)).reshape(len(x), -1)
    return maps
