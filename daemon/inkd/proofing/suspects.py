"""A quick look at all strokes at once, so that few need to be judged one by one."""

import numpy as np
from numpy.typing import NDArray

from inkd.layout.squares import Flow, character_size, moves
from inkd.layout.traces import corners
from inkd.proofing.sheet import Sheet

_CHUNK = 128
# In letter heights: anything smaller is a dot.
LEAST_MARK = 0.4
_AROUND = 20
_BRUSHLIKE = 0.58


def suspects(sheet: Sheet) -> NDArray[np.bool_]:
    """Writing moves on to clear paper. A mark lies on earlier ink, or just over or under it."""
    ids = np.flatnonzero(sheet.extent > LEAST_MARK * sheet.size)
    found = np.zeros(len(sheet.extent), bool)
    if len(ids) < 2:
        return found
    points = (sheet.traces.points[ids] - sheet.low[0]) / (sheet.direction * sheet.size)
    low, high = corners(points)
    x0, y0, x1, y1 = np.array([low.real, low.imag, high.real, high.imag], np.float32)
    y = (y0 + y1) / 2
    is_straight = np.abs(points[:, -1] - points[:, 0]) > 0.93 * sheet.traces.length[ids] / sheet.size
    moved = np.maximum.reduce([x0[:-1] - x1[1:], x0[1:] - x1[:-1], y0[:-1] - y1[1:], y0[1:] - y1[:-1]])
    steps = np.diff(x0 + x1)
    rightwards = np.mean(steps < 0) < 0.55
    moves_on = (steps * (1 if rightwards else -1) > 0) & (np.abs(np.diff(y)) < 1.2) & (moved < 5)
    came_back = np.append(False, (moved > 1.5) & ~moves_on) | sheet.after_pause[ids]
    is_simple = sheet.traces.length[ids] < 2.2 * sheet.extent[ids]
    for start in range(1, len(ids), _CHUNK):
        rows = np.arange(start, min(start + _CHUNK, len(ids)))
        others = np.flatnonzero((y1 > y0[rows].min() - 2) & (y0 < y1[rows].max() + 2))
        along = np.minimum(x1[rows, None], x1[others]) - np.maximum(x0[rows, None], x0[others])
        row, other = np.nonzero((along > -1.5) & (others < rows[:, None]))
        along, own, other = along[row, other], rows[row], others[other]
        across = np.minimum(y1[own], y1[other]) - np.maximum(y0[own], y0[other])
        close, recent = across > -1.5, other >= own - 3
        width = np.minimum(x1[own] - x0[own], x1[other] - x0[other])
        covers = (along > 0.6 * width) & (across > 0.5 * np.minimum(y1 - y0, 1.5)[own]) & (along > 0.3)
        through = (along > 0.3) & (y0[other] < y[own]) & (y[own] < y1[other]) & ~is_straight[other]
        behind = (
            close & recent & (x1[other] > x1[own] + 0.3) & (x0[other] > x0[own]) & (x1[own] > x0[own - 1] - 6)
        )
        off_line = close & recent & ((y0[own] > y[other]) | ((y[own] < y0[other]) & (along > -0.5)))
        is_level = (x1 - x0)[own] > np.maximum(1.2 * (y1 - y0)[own], 0.9)
        curved = covers | ((behind | off_line) & rightwards & is_simple[own]) | (close & came_back[own])
        found[ids[own[np.where(is_straight[own], through & is_level, curved)]]] = True
    return found & ~_in_characters(sheet)


def _in_characters(sheet: Sheet) -> NDArray[np.bool_]:
    """Chinese and Japanese strokes cross by nature. A mark there outgrows a character, or is a scribble."""
    own = moves(sheet.traces.points)
    sums = np.pad(own, ((0, 0), (_AROUND + 1, _AROUND))).cumsum(1)
    onward, upward, length = sums[:, 2 * _AROUND + 1 :] - sums[:, : -2 * _AROUND - 1]
    brushed: NDArray[np.bool_] = Flow(onward, upward).brushlike > _BRUSHLIKE * length
    if len(brushed) < _AROUND or not brushed.any():
        return np.zeros_like(brushed)
    is_small = sheet.extent < 1.6 * character_size(sheet.extent[brushed])
    return brushed & is_small & (sheet.traces.length < 4 * sheet.extent)
