"""Carries out corrections, which name places on the paper, on lines that earlier ones have already moved."""

import cmath
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from inkd.ink import Stroke
from inkd.layout import Line
from inkd.proofing.band import Frame, Part
from inkd.proofing.edit import DELETES, INSERTS, Edit
from inkd.proofing.flow import LETTER_GAP, Flow, Piece, wrap
from inkd.proofing.sheet import Sheet

# In its own band heights: writing this wide shows its size, so it can be enlarged to match the line.
_WORD = 3.5


def corrected(sheet: Sheet, lines: list[Line], edits: list[Edit]) -> list[tuple[int, Stroke]]:
    """`lines` hold the text as first written, without the edits' marks and ink."""
    galley = _Galley(sheet, lines, edits)
    for edit in edits:
        galley.apply(edit)
    wrap(galley.lines, galley.loose)
    return galley.view()


class _Galley:
    def __init__(self, sheet: Sheet, lines: list[Line], edits: list[Edit]) -> None:
        self.sheet = sheet
        self.pieces = _cut_up(sheet, edits)
        self.lines = [self._flow(line) for line in lines]
        placed = {n for line in lines for n in line.strokes} | {n for edit in edits for n in edit.written}
        self.loose = [piece for n, pieces in self.pieces.items() if n not in placed for piece in pieces]
        self._order = {id(flow): line.strokes[0] for flow, line in zip(self.lines, lines, strict=True)}

    def apply(self, edit: Edit) -> None:
        if edit.action in DELETES:
            self._delete(edit)
        elif edit.action == "transpose":
            self._transpose(edit)
        elif edit.action == "move":
            self._move(edit)
        elif place := self._place(edit):
            line, x = place
            if edit.action in INSERTS:
                self._insert(edit, line, x)
            else:
                line.set_gap(x, line.space if edit.action == "insert-space" else LETTER_GAP)
        else:
            self.loose += [piece for n in edit.written for piece in self.pieces[n]]

    def view(self) -> list[tuple[int, Stroke]]:
        """In writing order, but that a changed line is kept together."""
        runs = [(piece.part.stroke, [piece]) for piece in self.loose]
        first = 0
        for line in self.lines:
            first = self._order.get(id(line), first)
            runs += [(first, line.pieces)] if line.changed else [(p.part.stroke, [p]) for p in line.pieces]
        ordered = [piece for _, run in sorted(runs, key=lambda run: run[0]) for piece in run]
        return [(piece.part.stroke, self._stroke(piece)) for piece in ordered]

    def _delete(self, edit: Edit) -> None:
        line, pieces = self._take(edit.parts)
        if line is None:
            self.loose += [piece for n in edit.written for piece in self.pieces[n]]
            return
        x, lead, trail = line.remove(pieces)
        if edit.written:
            written, _ = self._written(edit, line)
            line.put(written, x, lead or 0, trail or 0)

    def _insert(self, edit: Edit, line: Flow, x: float) -> None:
        written, is_word = self._written(edit, line)
        gap = line.gap(x)
        if edit.action == "insert":
            # In a space, an even caret adds a word. A line of one gap does not show that it is a space.
            is_spaced = line.is_space(gap) and (is_word or line.end - line.start > 6)
            lead = trail = line.space if is_spaced else float(np.clip(gap or LETTER_GAP, 0.05, 0.6))
        else:
            lead, trail = LETTER_GAP, gap if gap and line.is_space(gap) else line.space
            if (edit.action == "insert-at-start") == (
                (line.frame.direction / edit.band.frame.direction).real > 0
            ):
                lead, trail = trail, lead
        line.put(written, x, lead, trail)

    def _transpose(self, edit: Edit) -> None:
        (line, first), (other, second) = self._take(edit.parts), self._take(edit.others)
        if line is None or line is not other:
            return
        first, second = sorted(
            (first, [piece for piece in second if piece not in first] or second), key=line.span
        )
        (left, inner), (_, right) = line.span(first), line.span(second)
        line.shift(second, left - line.span(second)[0])
        line.shift(first, right - inner)
        at = min(map(line.pieces.index, first + second))
        rest = [piece for piece in line.pieces if piece not in first + second]
        line.pieces = rest[:at] + list(dict.fromkeys(second + first)) + rest[at:]

    def _move(self, edit: Edit) -> None:
        source, pieces = self._take(edit.parts)
        if source is None or not self._place(edit, pieces):
            return
        _, lead, trail = source.remove(pieces)
        place = self._place(edit)
        assert place
        line, x = place
        is_word = source.is_space(lead) and source.is_space(trail)
        gap = line.space if is_word and line.is_space(line.gap(x)) else LETTER_GAP
        line.adopt(pieces, source.frame)
        line.put(pieces, x, gap, gap)

    def _written(self, edit: Edit, line: Flow) -> tuple[list[Piece], bool]:
        """The ink for an edit, level with the line, and whether it is as long as a word."""
        ids = np.array(edit.written)
        frame = Frame.fit(self.sheet, ids, edit.band.frame.direction)
        is_word = bool(np.ptp(frame.level(self.sheet.traces.points[ids]).real) > _WORD)
        ratio = edit.band.frame.height / frame.height
        pieces = [piece for n in edit.written for piece in self.pieces[n]]
        frame = replace(frame, direction=edit.band.frame.direction)
        line.adopt(pieces, frame, min(ratio, 1.6) if is_word and ratio > 1.2 else 1)
        return pieces, is_word

    def _take(self, parts: list[Part]) -> tuple[Flow | None, list[Piece]]:
        """The line that holds most of the parts, with all of them gathered into it."""
        wanted = [
            piece
            for stroke, start, stop in parts
            for piece in self.pieces[stroke]
            if start <= piece.part.start < stop
        ]
        held = [[piece for piece in wanted if piece in line.pieces] for line in self.lines]
        if not any(held):
            return None, []
        home = self.lines[int(np.argmax([sum(len(piece.paper) for piece in pieces) for pieces in held]))]
        for pieces in (self.loose, *(line.pieces for line in self.lines if line is not home)):
            home.pieces += [piece for piece in pieces if piece in wanted]
            pieces[:] = [piece for piece in pieces if piece not in wanted]
        return home, [piece for piece in home.pieces if piece in wanted]

    def _place(self, edit: Edit, without: list[Piece] | None = None) -> tuple[Flow, float] | None:
        """Where the edit's place is now: next to the ink that was nearest to it on the paper."""
        point = edit.band.frame.on_page(edit.x)
        standing = [
            (line, piece)
            for line in self.lines
            for piece in line.pieces
            if piece.part.stroke in edit.band.bodies and piece not in (without or [])
        ]
        if not standing:
            return None
        line, piece = min(standing, key=lambda entry: np.abs(entry[1].paper - point).min())
        is_after = ((point - piece.paper.mean()) / line.frame.direction).real > 0
        nearest = np.abs(piece.paper - point).argmin()
        x = float(line.frame.upright(piece.points[[nearest]] + point - piece.paper[nearest]).real[0])
        # The ink beyond may have closed up since.
        left, right = line.span([piece])
        return line, min(x, right + 0.05) if is_after else max(x, left - 0.05)

    def _flow(self, line: Line) -> Flow:
        frame = Frame.fit(self.sheet, np.array(line.strokes), cmath.exp(1j * line.angle))
        if line.right_to_left:
            frame = replace(frame, direction=-frame.direction)
        return Flow(frame, [piece for n in line.strokes for piece in self.pieces[n]])

    def _stroke(self, piece: Piece) -> Stroke:
        source, kept = self.sheet.strokes[piece.part.stroke], slice(piece.part.start, piece.part.stop)
        if len(piece.points) == len(source) and np.array_equal(piece.points, piece.paper):
            return source
        t, pressure = (None if channel is None else channel[kept] for channel in (source.t, source.pressure))
        return Stroke.of(piece.points.real, piece.points.imag, t, pressure)


def _cut_up(sheet: Sheet, edits: list[Edit]) -> dict[int, list[Piece]]:
    """Every stroke but the marks, in as many pieces as the edits need."""
    cuts: dict[int, set[int]] = defaultdict(set)
    for edit in edits:
        opened = [] if edit.action in (*DELETES, "transpose") else edit.band.cuts(edit.x)
        for stroke, start, stop in edit.parts + edit.others + opened:
            cuts[stroke] |= {start, stop}
    marks = {n for edit in edits for n in edit.mark}
    pieces = {}
    for n in range(len(sheet.strokes)):
        if n not in marks:
            points = sheet.raw(n)
            spans = pairwise(sorted(cuts[n] | {0, len(points)}))
            pieces[n] = [Piece(Part(n, a, b), points[a:b], points[a:b]) for a, b in spans]
    return pieces
