"""Tells a fresh sheet from a return to the top of the old one, for pens that do not know their page.

A stroke that jumps back to the top opens a trial. Dots, strikes, scribbles and writing beside the old ink
prove nothing; a stretch of handwriting on top of the old ink proves that the paper was changed.
"""

from collections.abc import Sequence
from enum import Enum, auto

import numpy as np

from inkd.ink import Box, Stroke, bounds, union

# All in millimetres.
_TOP_BAND = 25
_JUMP = 25
_LINE_START = 15
_CELL = 2.5
_SURE_OVERLAP = 45
_LIKELY_OVERLAP = 20
_TALLEST_WRITING = 25
_LONGEST_TRIAL = 130
_MOST_TRIAL_STROKES = 60


class Verdict(Enum):
    SAME_PAGE = auto()
    NEW_PAGE = auto()


class Sheet:
    """Follows the writing on one page."""

    def __init__(self, strokes: Sequence[Stroke]) -> None:
        self.count = len(strokes)
        self._ink = bounds(strokes) if strokes else None
        self._last = strokes[-1].box if strokes else None
        self._came_up = False

    def may_restart(self, stroke: Stroke) -> bool:
        """Note a stroke, and say whether it could be the first on a fresh sheet."""
        box, ink, last = stroke.box, self._ink, self._last
        self.count += 1
        self._ink, self._last = union([box, ink or box]), box
        if ink is None or last is None or box.y0 > ink.y0 + _TOP_BAND:
            self._came_up = False
            return False
        self._came_up |= last.y0 - box.y1 > _JUMP
        back_to_start = last.x1 - box.x0 > _JUMP and box.x0 < ink.x0 + _LINE_START
        return self._came_up or (back_to_start and box.y0 < ink.y0 + _LINE_START and _level(box, last))


class Trial:
    """Weighs the strokes written since a jump to the top against the `old` ones."""

    def __init__(self, old: Sequence[Stroke]) -> None:
        self.first = len(old)
        self._old = bounds(old)
        self._top = [s for s in old if s.box.y0 < self._old.y0 + 2 * _TOP_BAND]
        self._inked = _cells(self._top)
        self._boxes: list[Box] = []
        self._overwriting = 0
        self._columns: set[float] = set()
        self._overwritten: set[float] = set()

    def add(self, stroke: Stroke) -> Verdict | None:
        box = stroke.box
        if self._boxes and box.y0 > self._old.y0 + _TOP_BAND:
            went_back_down = box.y0 - self._boxes[-1].y1 > _JUMP
            return Verdict.SAME_PAGE if went_back_down else self.best_guess()
        self._boxes.append(box)
        if _is_writing(stroke):
            cells = _cells([stroke])
            self._columns |= {cell.real for cell in cells}
            self._overwritten |= {cell.real for cell in cells & self._inked}
            self._overwriting += not cells.isdisjoint(self._inked)
        if self._overwriting >= 3 and self._overlaps(_SURE_OVERLAP):
            return Verdict.NEW_PAGE
        if len(self._columns) * _CELL > _LONGEST_TRIAL or len(self._boxes) >= _MOST_TRIAL_STROKES:
            return self.best_guess()
        return None

    def best_guess(self) -> Verdict:
        """The verdict when no more evidence will come. Less overlap will do if it starts the line."""
        start, line = self._boxes[0], bounds(self._top)
        starts_line = start.x0 < line.x0 + _LINE_START or start.x1 > line.x1 - _LINE_START
        likely = starts_line and self._overwriting >= 2 and self._overlaps(_LIKELY_OVERLAP)
        return Verdict.NEW_PAGE if likely else Verdict.SAME_PAGE

    def _overlaps(self, width: float) -> bool:
        return len(self._overwritten) * _CELL >= width and len(self._overwritten) >= 0.3 * len(self._columns)


def _level(a: Box, b: Box) -> bool:
    """Whether two strokes are on one line: they share half the height of the smaller."""
    return min(a.y1, b.y1) - max(a.y0, b.y0) >= min(a.height, b.height) / 2


def _cells(strokes: Sequence[Stroke]) -> set[complex]:
    points = np.concatenate([s.x for s in strokes]), np.concatenate([s.y for s in strokes])
    return set(np.unique(points[0] // _CELL + 1j * (points[1] // _CELL)).tolist())


def _is_writing(stroke: Stroke) -> bool:
    """False for a dot, a strike, a scratch-out, a ring around words and a large drawing."""
    box = stroke.box
    if max(box.width, box.height) < 1 or box.height > _TALLEST_WRITING:
        return False
    if box.width < 10:
        return True
    across, down = np.abs(np.diff(stroke.x)).sum(), np.abs(np.diff(stroke.y)).sum()
    flat_or_ring = down < 0.35 * across or down < 2.5 * box.height < box.width
    scratch = across > 3.5 * box.width or down > 6 * box.width
    return not (flat_or_ring or scratch)
