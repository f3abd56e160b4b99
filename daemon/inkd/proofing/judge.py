"""Whether a stroke that has a mark's shape also lies where that mark would, and what it is aimed at.

Distances are in band heights. A mark made straight after its target competes with t-bars, x's and the
strokes of a kanji, so it needs more evidence than one that the writer came back to make.
"""

import cmath
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from inkd.ink import Stroke
from inkd.layout.traces import Points
from inkd.proofing.band import Band, Part
from inkd.proofing.edit import INSERTS, Edit
from inkd.proofing.result import Action
from inkd.proofing.shapes import (
    CARETS_DOWN,
    CARETS_UP,
    INSERT_SPACES,
    TRANSPOSES,
    Symbol,
    apex,
    rank,
    upright,
)
from inkd.proofing.sheet import TEXT, Sheet, crossings, share_within

_LEAST_GRADE = 0.5


class Suspect:
    """A stroke, seen against one line of writing."""

    def __init__(self, sheet: Sheet, stroke: int, seed: int) -> None:
        self.sheet, self.stroke = sheet, stroke
        self.band = Band(sheet, seed, stroke)
        self.path = self.band.frame.level(sheet.path(stroke, self.band.frame.height / 5))
        self.left, self.right = float(self.path.real.min()), float(self.path.real.max())
        self.top, self.bottom = float(self.path.imag.min()), float(self.path.imag.max())
        self.width, self.height = self.right - self.left, self.bottom - self.top

    @cached_property
    def is_late(self) -> bool:
        beneath = [
            n
            for n, path in self.band.paths.items()
            if path.real.max() > self.left - 0.3 and path.real.min() < self.right + 0.3
        ]
        return self.sheet.is_late(self.stroke, max([self.band.seed, *beneath]), self.band.frame.height)

    @cached_property
    def crossed(self) -> Points:
        beneath = [
            path
            for path in self.band.paths.values()
            if path.real.max() > self.left and path.real.min() < self.right
        ]
        return np.concatenate([np.empty(0, complex), *(crossings(self.path, path) for path in beneath)])

    @cached_property
    def beneath(self) -> Points:
        """The line's ink from the stroke's left to its right."""
        ink = self.band.ink
        return ink[(ink.real >= self.left) & (ink.real <= self.right)]

    def place(self, finder: Callable[..., tuple[float, float]]) -> complex:
        point = complex(*finder(self.sheet.strokes[self.stroke], cmath.phase(self.band.frame.direction)))
        return complex(self.band.frame.level(np.array(point)))

    def edit(self, action: Action, x: float, parts: list[Part] | None = None) -> Edit:
        return Edit(action, [self.stroke], self.band, x, parts or [])

    def deletion(self, action: Action, left: float, right: float) -> Edit | None:
        parts = self.band.between(left, right)
        return self.edit(action, (left + right) / 2, parts) if parts else None


def shape_of(sheet: Sheet, stroke: int) -> Symbol:
    symbol, grade = rank(sheet.strokes[stroke], cmath.phase(sheet.direction))[0]
    return symbol if grade >= _LEAST_GRADE else Symbol.NONE


def judge(sheet: Sheet, stroke: int, symbol: Symbol) -> Edit | None:
    """The correction that one stroke makes alone. A caret's still lacks its ink."""
    rule = _RULES.get(symbol)
    if rule is None or (seed := _aimed_at(sheet, stroke, symbol)) is None:
        return None
    return rule(Suspect(sheet, stroke, seed), symbol)


def judge_move(sheet: Sheet, circle: int, line: int) -> Edit | None:
    """A circle round some writing, and a line from it to a place in the text."""
    ring, ends = sheet.traces.points[circle], sheet.traces.points[line]
    if np.abs(ring - ends[0]).min() > np.abs(ring - ends[-1]).min():
        ends = ends[::-1]
    tip = complex(
        ends[np.argmax(np.abs(ends - ends[0]) + np.linspace(0, sheet.traces.length[line] / 2, len(ends)))]
    )
    if np.abs(ring - ends[0]).min() > 1.5 * sheet.size or share_within(np.array([tip]), ring, sheet.size / 2):
        return None
    seed, goal = _aimed_at(sheet, circle, Symbol.CIRCLE), sheet.nearest(tip, 3 * sheet.size, circle)
    if seed is None or goal is None:
        return None
    source, band = Suspect(sheet, circle, seed), Band(sheet, goal, circle, around=line)
    parts = source.band.between(source.left + 0.1, source.right - 0.1)
    place = complex(band.frame.level(np.array(tip)))
    if not parts or not 0.9 < source.height < 6 or abs(place.imag) > 1.9:
        return None
    circled = np.concatenate([sheet.raw(n)[start:stop] for n, start, stop in parts])
    is_outline = np.ptp(band.paths[goal].imag) > 4 or sheet.traces.sweep[goal] > 6 * source.band.frame.height
    if is_outline or share_within(circled, ring, 0.2 * sheet.size) < 0.75:
        return None
    # A flowchart's node stands alone, and its arrow ends at another outline.
    in_line = source.band.has_ink(source.left - 3, source.left - 0.3) or source.band.has_ink(
        source.right + 0.3, source.right + 3
    )
    outside = [n for n in band.bodies if share_within(sheet.traces.points[n], ring, 0) < 0.7]
    if (
        goal not in outside
        or np.ptp(band.core.real) < (2.5 if in_line else 9)
        or not _is_curly(sheet, outside)
    ):
        return None
    if abs(tip - ends[0]) < 1.2 * band.frame.height or not band.has_ink(place.real - 1.5, place.real + 1.5):
        return None
    return Edit("move", [circle, line], band, place.real, parts)


def _aimed_at(sheet: Sheet, stroke: int, symbol: Symbol) -> int | None:
    """A stroke of the line that the mark would correct."""
    points = sheet.traces.points[stroke]
    down = 1j * sheet.direction * sheet.size
    if symbol in CARETS_UP + CARETS_DOWN:
        tip = complex(*apex(sheet.strokes[stroke], cmath.phase(sheet.direction)))
        return sheet.nearest(tip + down * (-0.5 if symbol in CARETS_UP else 0.7), 3.5 * sheet.size, stroke)
    if symbol is Symbol.DELETE_SPACE:
        return sheet.nearest(complex(points[0] - 0.5 * down), 1.5 * sheet.size, stroke)
    if symbol in INSERT_SPACES:
        return sheet.nearest(complex(points.mean()), 1.5 * sheet.size, stroke)
    ids = sheet.near(sheet.low[stroke], sheet.high[stroke], 0, stroke)
    covered = [share_within(sheet.traces.points[n], points, sheet.size / 3) for n in ids]
    ink = covered * sheet.traces.length[ids]
    return int(ids[ink.argmax()]) if ink.any() else None


def _strike(mark: Suspect, _: Symbol) -> Edit | None:
    late, ink = mark.is_late, mark.beneath
    if mark.width < (1.0 if late else 1.7) or len(mark.crossed) < (2 if late else 4):
        return None
    slope, level = np.polyfit(mark.path.real, mark.path.imag, 1)
    if np.ptp(mark.path.imag - slope * mark.path.real) > 1.2:
        return _long_transposition(mark)
    above = float(np.mean(ink.imag < slope * ink.real + level))
    middle = slope * ink.real.mean() + level
    if abs(middle) > 0.6 or not (0.15 if late else 0.22) < above < 0.88:
        return None
    if np.ptp(mark.crossed.real) < 0.4 * mark.width or np.ptp(ink.real) < 0.55 * mark.width:
        return None
    edit = mark.deletion("strike", mark.left - 0.15, mark.right + 0.15)
    if edit is None or (late and mark.width > 4):
        return edit
    # Bars are added when the word is finished, which may be some way off.
    late = late and mark.sheet.is_late(mark.stroke, max(edit.targets), 3 * mark.band.frame.height)
    # A bar crosses part of a word, and a kanji's stroke crosses straight lines.
    runs_on = mark.band.has_ink(mark.left - 0.9, mark.left - 0.6) or not _is_whole(mark.sheet, edit)
    is_bar = not late and (len(mark.crossed) < 9 or mark.width < 4) and (runs_on or middle < -0.3)
    return edit if _is_curly(mark.sheet, edit.targets) and not is_bar else None


def _long_transposition(mark: Suspect) -> Edit | None:
    """Round two long words, the mark is so flat that its shape alone passes for a line."""
    squeezed = Stroke.of(mark.path.real * 2.5 / mark.width, mark.path.imag / mark.height)
    symbol, grade = rank(squeezed)[0]
    if symbol not in TRANSPOSES or grade < _LEAST_GRADE:
        return None
    return _swap(mark, upright(squeezed, 0)[0] * mark.width / 2.5)


def _is_whole(sheet: Sheet, edit: Edit) -> bool:
    return all(stop - start == len(sheet.strokes[n]) for n, start, stop in edit.parts)


def _is_curly(sheet: Sheet, strokes: Sequence[int]) -> bool:
    traces, ids = sheet.traces, list(strokes)
    return bool(traces.length[ids].sum() > 1.5 * np.abs(traces.points[ids, 0] - traces.points[ids, -1]).sum())


def _scratch_out(mark: Suspect, _: Symbol) -> Edit | None:
    if len(mark.crossed) < 4 or max(mark.width, mark.height) < 0.9 or mark.top > 0.1 or mark.bottom < -0.1:
        return None
    edit = mark.deletion("scratch-out", mark.left - 0.1, mark.right + 0.1)
    if edit is None or np.ptp(mark.beneath.real) < 0.3 * mark.width:
        return None
    covered = share_within(mark.beneath, mark.path, 0.2)
    return edit if covered > (0.4 if mark.is_late else 0.55) else None


def _delete(mark: Suspect, _: Symbol) -> Edit | None:
    if not len(mark.crossed) or mark.top > -0.3 or mark.bottom < 0.2 or not 0.8 < mark.height < 6:
        return None
    # A pigtail's tails trail off above or below the letters that it means.
    inside = mark.path.real[np.abs(mark.path.imag) < 0.6]
    if not len(inside):
        return None
    middle, reach = (inside.min() + inside.max()) / 2, max(np.ptp(inside) / 2, 0.45)
    edit = mark.deletion("delete", middle - reach, middle + reach)
    if edit is None or mark.is_late:
        return edit
    whole = _is_whole(mark.sheet, edit)
    is_plain = whole and len(mark.crossed) >= 3 and mark.height > 1.4 and _is_curly(mark.sheet, edit.targets)
    ink = np.concatenate([mark.band.frame.level(mark.sheet.raw(n)) for n in edit.targets])
    return edit if is_plain and share_within(ink, mark.path, 0.15) > 0.7 else None


def _caret(mark: Suspect, symbol: Symbol) -> Edit | None:
    side, carets = (1, CARETS_UP) if symbol in CARETS_UP else (-1, CARETS_DOWN)
    tip = mark.place(apex)
    is_outside = side * mark.path.imag.mean() > (0.35 if mark.is_late else 0.6)
    if not (is_outside and -0.7 < side * tip.imag < 1.8 and 0.3 < mark.height < 4 and mark.width < 5):
        return None
    sides = mark.band.has_ink(tip.real - 3, tip.real), mark.band.has_ink(tip.real, tip.real + 3)
    # Two straight legs that leave the tip on the same side. Joined Persian dots are curled or lie sideways.
    legs = mark.path[[0, -1]] - tip
    is_sharp = np.abs(np.diff(mark.path)).sum() < (1.6 if mark.is_late else 1.4) * np.abs(legs).sum()
    if not (any(sides) and is_sharp and (side * legs.imag).min() > 0.15 * mark.height):
        return None
    if np.abs(legs).min() < 0.2 * np.abs(legs).max() or _is_arrowhead(mark) or _carries_on(mark):
        return None
    in_turn = (side > 0 or all(sides)) and _runs_rightwards(mark) and _is_curly(mark.sheet, mark.band.bodies)
    if not (mark.is_late or in_turn) or mark.band.frame.height < 0.45 * mark.sheet.size:
        return None
    edit = mark.edit(INSERTS[carets.index(symbol)], tip.real)
    edit.waits = mark.is_late and all(sides)
    return edit


def _carries_on(mark: Suspect) -> bool:
    """Whether it stands beside a recent stroke, as a v or a root sign does in a line of its own."""
    for last in range(max(mark.stroke - 4, 0), mark.stroke):
        if last not in mark.band.bodies and mark.sheet.layer[last] == TEXT:
            ink = mark.band.frame.level(mark.sheet.traces.points[last])
            is_beside = ink.real.max() > mark.left - 1 and ink.real.min() < mark.right + 1
            if is_beside and np.mean((ink.imag > mark.top) & (ink.imag < mark.bottom)) > 0.6:
                return True
    return False


def _is_arrowhead(mark: Suspect) -> bool:
    """Whether a long line, drawn just before or after, ends inside it."""
    sheet, head = mark.sheet, mark.sheet.traces.points[mark.stroke]
    return any(
        sheet.traces.sweep[n] > 1.2 * sheet.extent[mark.stroke]
        and not _is_curly(sheet, [n])
        and share_within(sheet.traces.points[n, [0, -1]], head, 0.1 * sheet.extent[mark.stroke]) > 0
        for n in range(max(mark.stroke - 3, 0), min(mark.stroke + 2, len(sheet.strokes)))
        if n != mark.stroke
    )


def _insert_space(mark: Suspect, _: Symbol) -> Edit | None:
    x = mark.place(upright).real
    spans_line = mark.top < -0.45 and mark.bottom > 0.45 and 1.2 < mark.height < 5 and mark.width < 5
    is_inside = mark.band.has_ink(x - 1.2, x - 0.3) and mark.band.has_ink(x + 0.3, x + 1.2)
    return mark.edit("insert-space", x) if spans_line and is_inside and _is_afterthought(mark, x) else None


def _delete_space(mark: Suspect, _: Symbol) -> Edit | None:
    if mark.bottom < 0.65 or mark.path.imag.mean() < 0.45 or not -0.7 < mark.top < 1.4 or mark.height > 2.5:
        return None
    xs = np.sort(mark.band.core.real)
    gaps = np.minimum(xs[1:], mark.right) - np.maximum(xs[:-1], mark.left)
    if not len(gaps) or gaps.max() < max(0.3, 0.25 * mark.width):
        return None
    left, right = xs[gaps.argmax() :][:2]
    x = float(left + right) / 2
    reaches = left > mark.left - 1 and right < mark.right + 1
    return mark.edit("delete-space", x) if reaches and _is_afterthought(mark, x) else None


def _transpose(mark: Suspect, _: Symbol) -> Edit | None:
    return _swap(mark, mark.place(upright).real)


def _swap(mark: Suspect, x: float) -> Edit | None:
    if mark.top > -0.5 or mark.bottom < 0.5 or not 1.2 < mark.height < 6:
        return None
    edit = mark.edit("transpose", x, mark.band.between(mark.left, x))
    edit.others = [part for part in mark.band.between(x, mark.right) if part not in edit.parts]
    return edit if edit.parts and edit.others and _is_afterthought(mark, x) else None


def _is_afterthought(mark: Suspect, x: float) -> bool:
    """The pen came back for it, if only past a few letters."""
    if mark.is_late:
        return True
    last = mark.band.frame.level(mark.sheet.traces.points[mark.stroke - 1])
    return bool(
        last.real.max() > x + 0.6 and _is_curly(mark.sheet, mark.band.bodies) and _runs_rightwards(mark)
    )


def _runs_rightwards(mark: Suspect) -> bool:
    paths = list(mark.band.paths.values())
    steps = np.diff([paths[0][0].real, *(path.real.mean() for path in paths), paths[-1][-1].real])
    return bool(np.clip(steps, -2, 2).sum() > 0.3 * np.abs(np.clip(steps, -2, 2)).sum())


_RULES: dict[Symbol, Callable[[Suspect, Symbol], Edit | None]] = {
    Symbol.STRIKE: _strike,
    Symbol.SCRATCH_OUT: _scratch_out,
    Symbol.DELETE: _delete,
    Symbol.DELETE_SPACE: _delete_space,
    **dict.fromkeys(CARETS_UP + CARETS_DOWN, _caret),
    **dict.fromkeys(INSERT_SPACES, _insert_space),
    **dict.fromkeys(TRANSPOSES, _transpose),
}
