"""Lines of Chinese and Japanese, whose characters are upright squares in rows or in columns."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from inkd.ink import Box, Floats, Stroke
from inkd.layout.result import Line
from inkd.layout.traces import TINY, Ids, Points, Traces

# In character sizes: the most that a line is thick, and that the pen goes back or leaps on within it.
_THICKEST, _BACK, _LEAP = 2.0, 1.6, 6.0
_NEARBY_STROKES = 20
# A lone character is no longer than this in sizes, which its short strokes understate, and in widths.
_LONE, _SQUARE = 2.4, 1.6


class Flow(NamedTuple):
    """Shares of some ink's length. Brush strokes run right and down, Latin ones loop, Arabic ones go left."""

    onward: float
    """The net way to the right, plus the net way down."""
    upward: float

    @classmethod
    def of(cls, strokes: Sequence[Stroke]) -> "Flow":
        onward, upward, length = moves(Traces.of([s.x + 1j * s.y for s in strokes]).points).sum(1)
        return cls(float(onward / length), float(upward / length))

    @property
    def brushlike(self) -> float:
        """About 0.85 for kanji, 0.4 for kana and for Latin capitals, and 0 or less for other writing."""
        return self.onward - 2 * self.upward


def moves(points: Points) -> Floats:
    """Three rows: how far each trace goes onward, upward, and in all."""
    steps = np.diff(points[:, ::8])
    parts = steps.real + steps.imag, np.maximum(-steps.imag, 0), np.abs(steps) + TINY
    return np.array([part.sum(1) for part in parts])


def character_size(extents: Floats) -> float:
    """From the longer sides of some strokes' boxes. Nearly every character has a stroke across most of it."""
    return 1.25 * float(np.sort(extents)[int(0.93 * len(extents))]) + TINY


def square_lines(page: Sequence[Stroke], ids: Sequence[int]) -> list[Line]:
    """In the order of writing. Each line is one word, for only reading can tell its characters apart."""
    boxes = np.array([page[i].box for i in ids]).reshape(-1, 2, 2)
    extents = (boxes[:, 1] - boxes[:, 0]).max(1)
    runs: list[_Run] = []
    start, axis = 0, 0
    while start < len(ids):
        size = character_size(extents[start : start + 2 * _NEARBY_STROKES])
        counts = [_run_length(boxes[start:, :, ::way], size) for way in (1, -1)]
        own = np.arange(start, len(ids) if _is_lone(boxes[start:], size) else start + max(counts))
        width, height = np.ptp(boxes[own].reshape(-1, 2), axis=0)
        if not _is_lone(boxes[own], size):
            axis = int(height > width if counts[0] == counts[1] else counts[1] > counts[0])
        run = _Run(own, axis, size, boxes[own, 0].min(0), boxes[own, 1].max(0))
        host = next((n for n in reversed(range(len(runs))) if runs[n].takes(run)), None)
        if host is None:
            runs.append(run)
        else:
            runs[host] = runs[host].with_run(run)
        start += len(own)
    groups = [(tuple(ids[n] for n in run.own), run.axis) for run in runs]
    return [Line(strokes, axis * math.pi / 2, [strokes], vertical=bool(axis)) for strokes, axis in groups]


def with_columns(rows: Sequence[Box], columns: Sequence[Box]) -> list[int]:
    """The reading order of rows, which keep theirs, and columns, which are numbered after them.

    Columns that stand side by side are a block, which is read from the right.
    """
    blocks: list[list[int]] = []
    for n in sorted(range(len(columns)), key=lambda n: columns[n].y0):
        if not blocks or columns[n].y0 > max(columns[other].y1 for other in blocks[-1]):
            blocks.append([])
        blocks[-1].append(n)
    order = list(range(len(rows)))
    for block in blocks:
        below = (at for at, n in enumerate(order) if n < len(rows) and rows[n].y0 > columns[block[0]].y0)
        place = next(below, len(order))
        block.sort(key=lambda n: -columns[n].x0 - columns[n].x1)
        order[place:place] = [len(rows) + n for n in block]
    return order


class _Run(NamedTuple):
    own: Ids
    axis: int
    """0 along x, and 1 along y."""
    size: float
    low: Floats
    high: Floats

    def takes(self, later: "_Run") -> bool:
        """Whether it is a stroke that was added late, or the rest of the line."""
        across = 1 - self.axis
        middle = (later.low[across] + later.high[across]) / 2
        gap = np.maximum(later.low - self.high, self.low - later.high)[self.axis]
        is_thin = (later.high - later.low)[across] < _THICKEST * self.size
        return bool(is_thin and self.low[across] < middle < self.high[across] and gap < 2 * self.size)

    def with_run(self, later: "_Run") -> "_Run":
        low, high = np.minimum(self.low, later.low), np.maximum(self.high, later.high)
        return self._replace(own=np.append(self.own, later.own), low=low, high=high)


def _is_lone(boxes: Floats, size: float) -> bool:
    narrow, wide = sorted(np.ptp(boxes.reshape(-1, 2), axis=0))
    return bool(wide < 1.2 * size or wide < min(_LONE * size, _SQUARE * narrow))


def _run_length(boxes: Floats, size: float) -> int:
    """How many of these strokes, from the first on, make a line along their first coordinate."""
    recent: list[tuple[float, float, float]] = []
    front = float(boxes[0, 1, 0])
    for count, box in enumerate(boxes):
        (start, top), (end, bottom) = box.tolist()
        recent = [each for each in recent[-_NEARBY_STROKES:] if each[0] > start - size] or recent[-1:]
        if recent:
            low, high = min(each[1] for each in recent), max(each[2] for each in recent)
            is_aside = top > high or bottom < low
            if (
                max(high, bottom) - min(low, top) > _THICKEST * size
                or front - end > (0.9 if is_aside else _BACK) * size
                or start - front > _LEAP * size
            ):
                return count
        recent.append((end, top, bottom))
        front = max(front, end)
    return len(boxes)
