"""Reads the corrections off a sheet, stroke by stroke as they were written."""

from collections.abc import Collection

import numpy as np

from inkd.proofing.edit import DELETES, INSERTS, Edit
from inkd.proofing.judge import judge, judge_move, shape_of
from inkd.proofing.shapes import Symbol
from inkd.proofing.sheet import GONE, TEXT, Sheet, share_within
from inkd.proofing.suspects import LEAST_MARK, suspects

_CROSSINGS_OUT = (Symbol.STRIKE, Symbol.SCRATCH_OUT)
# In band heights: ink for a correction starts this near its mark, and stays this far above the line's middle.
_REACH, _LOWEST, _HIGHEST = 2.5, 0.55, 4.2


def read(sheet: Sheet, rejected: Collection[int], ignored: Collection[int]) -> list[Edit]:
    """`ignored` strokes are known not to be marks."""
    sheet.layer[:] = TEXT
    reader = _Reader(sheet, rejected, ignored)
    for stroke, is_suspect in enumerate(suspects(sheet).tolist()):
        reader.take(stroke, is_suspect and stroke not in ignored)
    return [edit for edit in reader.edits if edit.is_complete]


class _Reader:
    def __init__(self, sheet: Sheet, rejected: Collection[int], ignored: Collection[int]) -> None:
        self.sheet, self.rejected, self.ignored = sheet, rejected, ignored
        self.edits: list[Edit] = []
        self._circle: list[int] = []

    def take(self, stroke: int, is_suspect: bool) -> None:
        # The stroke after a mark may be the next mark, however close it lies.
        if self.sheet.layer[stroke - 1] != TEXT and stroke not in self.ignored:
            is_suspect = self.sheet.extent[stroke] > LEAST_MARK * self.sheet.size
        self.edits = [e for e in self.edits if e.is_complete or e.waits or e.mark[-1] == stroke - 1]
        if not (is_suspect or self.edits or self._circle):
            return
        symbol = shape_of(self.sheet, stroke) if is_suspect else Symbol.NONE
        circle, self._circle = self._circle, []
        if circle and (move := judge_move(self.sheet, circle[0], stroke)):
            move.mark[1:1] = circle[1:]
            self._add(move)
            return
        if self._extends_mark(stroke, symbol):
            return
        edit = judge(self.sheet, stroke, symbol)
        owner = self._written_for(stroke)
        # A letter written for a correction may look like a mark. It is one only if aimed at such letters.
        if owner and not (edit and edit.band.seed in owner.written and edit.is_complete):
            owner.written.append(stroke)
            self.sheet.layer[owner.mark], self.sheet.layer[stroke] = GONE, owner.mark[0]
        elif edit := edit or self._undoing(stroke, symbol):
            if edit.action in INSERTS:
                edit.written = self._written_first(edit)
                self.sheet.layer[edit.written] = stroke
            self._add(edit)
        elif symbol is Symbol.CIRCLE:
            self._circle = [*circle, stroke] if circle and self._retraces(stroke, circle) else [stroke]

    def _add(self, edit: Edit) -> None:
        self.edits.append(edit)
        self.sheet.layer[edit.mark] = GONE if edit.is_complete or edit.waits else TEXT
        if edit.action in DELETES and edit.mark[0] not in self.rejected:
            whole = [n for n, start, stop in edit.parts if stop - start == len(self.sheet.strokes[n])]
            self.sheet.layer[whole] = GONE

    def _extends_mark(self, stroke: int, symbol: Symbol) -> bool:
        """Takes in a mark drawn over again, more strokes through the same word, and an arrow's head."""
        sheet = self.sheet
        for edit in self._edits_near(stroke, 1):
            points, size = sheet.traces.points[stroke], edit.band.frame.height
            if edit.action in DELETES and edit.parts and symbol in (*_CROSSINGS_OUT, Symbol.DELETE):
                ink = np.concatenate(
                    [*(sheet.raw(n)[a:b] for n, a, b in edit.parts), sheet.raw(edit.mark[0])]
                )
                belongs = share_within(points, ink, 0.4 * size) > 0.85
            else:
                is_head = edit.action == "move" and stroke == edit.mark[-1] + 1 and len(edit.mark) < 4
                tip = edit.band.frame.on_page(edit.x)
                belongs = is_head and sheet.extent[stroke] < 2 * size and abs(points.mean() - tip) < 2 * size
                belongs = belongs or (symbol is not Symbol.SCRATCH_OUT and self._retraces(stroke, edit.mark))
            if belongs:
                edit.mark.append(stroke)
                sheet.layer[stroke] = GONE
                return True
        return False

    def _retraces(self, stroke: int, mark: list[int]) -> bool:
        sheet = self.sheet
        extent = sheet.extent[mark[0]]
        away = np.abs(sheet.traces.points[stroke][:, None] - sheet.traces.points[mark].ravel()).min(1)
        slack = min(0.2 * extent, 0.4 * sheet.size + 0.03 * extent)
        return bool(sheet.extent[stroke] > 0.5 * extent and np.mean(away < slack) > 0.85)

    def _undoing(self, stroke: int, symbol: Symbol) -> Edit | None:
        """Scratching out a mark takes it back."""
        if symbol is not Symbol.SCRATCH_OUT:
            return None
        points = self.sheet.traces.points
        for edit in self._edits_near(stroke, 0):
            if edit.action not in DELETES and share_within(points[edit.mark[0]], points[stroke], 0.3) > 0.7:
                return Edit("scratch-out", [stroke], edit.band, edit.x, undoes=edit)
        return None

    def _edits_near(self, stroke: int, sizes: float) -> list[Edit]:
        """The latest first."""
        sheet = self.sheet
        owners = [edit for edit in self.edits[::-1] for _ in edit.mark]
        marks = np.array([n for edit in self.edits[::-1] for n in edit.mark], np.intp)
        near = sheet.gaps(marks, sheet.low[stroke], sheet.high[stroke]) <= sizes * sheet.size
        return list({id(owners[n]): owners[n] for n in np.flatnonzero(near)}.values())

    def _written_for(self, stroke: int) -> Edit | None:
        for edit in self._edits_near(stroke, 40):
            if edit.action not in INSERTS + DELETES or edit.undoes:
                continue
            in_turn = stroke == max(edit.mark + edit.written) + 1
            reach = _REACH if in_turn or not edit.written else 0.4
            # Later on, only a caret still waits for its ink.
            is_open = in_turn or edit.written or (edit.waits and self._has_room(stroke))
            if is_open and self._lies_above(edit, stroke, edit.written, reach):
                return edit
        return None

    def _has_room(self, stroke: int) -> bool:
        """Whether the stroke starts afresh, and does not carry on a line."""
        sheet = self.sheet
        return bool(
            sheet.gaps(np.array([stroke - 1]), sheet.low[stroke], sheet.high[stroke])[0] > 3 * sheet.size
        )

    def _written_first(self, edit: Edit) -> list[int]:
        """Some write the missing word, and only then the caret."""
        run: list[int] = []
        for stroke in range(edit.mark[0] - 1, edit.band.seed, -1):
            if self.sheet.layer[stroke] != TEXT or not self._lies_above(
                edit, stroke, run, _REACH if run else 6
            ):
                break
            run.insert(0, stroke)
        if not run or not self._has_room(run[0]) or self.sheet.extent[run].max() < 0.7 * self.sheet.size:
            return []
        ink = edit.band.frame.level(self.sheet.traces.points[run])
        is_over = ink.real.min() - 1 < edit.x < ink.real.max() + 1 and -2.6 < ink.imag.mean() < -1
        return run if is_over else []

    def _lies_above(self, edit: Edit, stroke: int, written: list[int], reach: float) -> bool:
        frame, points = edit.band.frame, self.sheet.traces.points
        ink = frame.level(points[stroke])
        beside = frame.level(points[written or edit.mark]).ravel()
        gap = max(ink.real.min() - beside.real.max(), beside.real.min() - ink.real.max())
        level = -ink.imag.mean()
        if gap > reach or np.ptp(ink.imag) > 4:
            return False
        if written:
            return bool(level > _LOWEST and abs(ink.imag.mean() - beside.imag.mean()) < 1.4)
        is_letter = self.sheet.extent[stroke] > 0.3 * frame.height
        is_letter &= np.ptp(ink.imag) > 0.25
        return bool(is_letter and 0.7 < level < _HIGHEST and ink.imag.max() < 0.3)
