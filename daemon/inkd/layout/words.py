"""A line's strokes into words, by the gaps between them."""

import numpy as np

from inkd.ink import Floats
from inkd.layout.rows import Row

# In writing sizes: what is expected of gaps inside a word and between words, before the line's own are seen.
_NARROW, _WIDE, _WIDEST = [0.05, 0.05], [0.9, 0.9], 2.5
_LEAST_INK = 0.6


def split(row: Row) -> list[tuple[int, ...]]:
    """In the order in which the writing advances."""
    starts, ends = _spans(row)
    order = np.argsort(starts)
    gaps = (starts[order][1:] - np.maximum.accumulate(ends[order])[:-1]) / row.size
    words = np.split(order, np.flatnonzero(gaps > _space(gaps)) + 1)
    # Dots and commas are no words, and go to the nearest.
    whole = [word for word in words if row.weights[word].sum() > _LEAST_INK * row.size] or [order]
    low, high = np.array([(starts[word].min(), ends[word].max()) for word in whole]).T
    owner = np.searchsorted((high[:-1] + 2 * low[1:]) / 3, starts)
    return [tuple(row.ids[owner == n].tolist()) for n in range(len(whole))]


def _spans(row: Row) -> tuple[Floats, Floats]:
    """Each stroke's extent along the line, without the slant, and without loops that reach over a space."""
    steps = np.diff(row.points)
    steep = np.abs(steps.imag) > 1.2 * np.abs(steps.real)
    rise = np.abs(steps.imag[steep]).sum()
    slant = (steps.real * np.sign(steps.imag))[steep].sum() / rise if rise else 0
    across = row.points.imag - (row.middle / row.direction).imag
    along = row.points.real - slant * across
    beyond = np.abs(across) / row.size
    core = beyond <= np.maximum(beyond.min(1, keepdims=True) + 0.1, 0.7)
    return np.where(core, along, np.inf).min(1), np.where(core, along, -np.inf).max(1)


def _space(gaps: Floats) -> float:
    """The least gap that is a space: between this line's narrow gaps and its wide ones."""
    gaps = np.minimum(gaps[gaps > 0], _WIDEST)
    space = 0.5
    for _ in range(3):
        narrow, wide = np.append(gaps[gaps <= space], _NARROW), np.append(gaps[gaps > space], _WIDE)
        space = float(0.58 * narrow.mean() + 0.42 * wide.mean())
    return space
