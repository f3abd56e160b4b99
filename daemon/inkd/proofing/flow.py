"""Lines of movable ink, which open, close and wrap as type does."""

import cmath
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from inkd.layout.traces import Points
from inkd.proofing.band import Frame, Part

# In band heights: the gaps between letters and between words, for a line that shows none of its own.
LETTER_GAP, WORD_GAP, _LEAST_SPACE = 0.2, 1.2, 0.7
# A page with fewer than two lines that end together shows no margin, and gets this many millimetres.
_MEASURE = 170.0
_OVERHANG = 0.5


@dataclass(eq=False)
class Piece:
    """A stroke, or part of one, and where it now lies."""

    part: Part
    paper: Points
    points: Points


@dataclass(eq=False)
class Flow:
    """`frame` runs the way the writing does, so it is upside down for a script written from the right."""

    frame: Frame
    pieces: list[Piece]
    space: float = WORD_GAP
    changed: bool = False
    start: float = field(init=False, default=0.0)
    end: float = field(init=False, default=0.0)

    def __post_init__(self) -> None:
        if self.pieces:
            self.start, self.end = self.span(self.pieces)
            spans = [self.span(word) for word in self.words(_LEAST_SPACE)]
            gaps = [after[0] - before[1] for before, after in pairwise(spans)]
            self.space = float(np.clip(np.median(gaps), 1, 2.5)) if gaps else WORD_GAP

    def span(self, pieces: list[Piece]) -> tuple[float, float]:
        """Along the line, without the loops and bars that overhang a neighbour."""
        points = self.frame.upright(np.concatenate([piece.points for piece in pieces]))
        core = points.real[np.abs(points.imag) < 0.7]
        xs = core if len(core) else points.real
        return float(xs.min()), float(xs.max())

    def middle(self, piece: Piece) -> float:
        return sum(self.span([piece])) / 2

    def sides(self, x: float) -> tuple[list[Piece], list[Piece]]:
        is_before = [self.middle(piece) < x for piece in self.pieces]
        pairs = list(zip(self.pieces, is_before, strict=True))
        return [piece for piece, before in pairs if before], [piece for piece, before in pairs if not before]

    def gap(self, x: float) -> float | None:
        """None at either end of the line."""
        before, after = self.sides(x)
        return self.span(after)[0] - self.span(before)[1] if before and after else None

    def is_space(self, gap: float | None) -> bool:
        return gap is None or gap > max(_LEAST_SPACE, 0.55 * self.space)

    def shift(self, pieces: list[Piece], distance: float) -> None:
        self.changed = True
        for piece in pieces:
            piece.points = piece.points + distance * self.frame.direction * self.frame.height

    def set_gap(self, x: float, gap: float) -> None:
        if (now := self.gap(x)) is not None:
            self.shift(self.sides(x)[1], gap - now)

    def remove(self, pieces: list[Piece]) -> tuple[float, float | None, float | None]:
        """Closes up, and gives the place with the gaps that were before and after the pieces."""
        left, right = self.span(pieces)
        self.pieces, self.changed = [piece for piece in self.pieces if piece not in pieces], True
        before, after = self.sides((left + right) / 2)
        lead = left - self.span(before)[1] if before else None
        trail = self.span(after)[0] - right if after else None
        if trail is None:
            return left if lead is None else left - lead, lead, trail
        kept = 0.0 if lead is None else max(lead, trail)
        edge = left - (lead or 0)
        self.shift(after, edge + kept - right - trail)
        return edge + kept / 2, lead, trail

    def put(self, pieces: list[Piece], x: float, lead: float, trail: float) -> None:
        """Opens the line at x for pieces that are already level with it."""
        before, after = self.sides(x)
        left, right = self.span(pieces)
        edge = self.span(before)[1] + lead if before else self.span(after)[0] if after else self.start
        self.shift(pieces, edge - left)
        if after:
            self.shift(after, edge + right - left + trail - self.span(after)[0])
        self.pieces = before + pieces + after

    def adopt(self, pieces: list[Piece], source: Frame, scale: float = 1.0) -> None:
        """Brings pieces level with this line from another."""
        turn = self.frame.direction / source.direction
        turn *= 1 if turn.real > 0 else -1
        for piece in pieces:
            piece.points = self.frame.origin + (piece.points - source.origin) * turn * scale

    def words(self, space: float) -> list[list[Piece]]:
        words: list[list[Piece]] = []
        reached = -np.inf
        spans = {piece: self.span([piece]) for piece in self.pieces}
        for piece in sorted(self.pieces, key=spans.__getitem__):
            left, right = spans[piece]
            is_dot = np.abs(piece.points - piece.points[0]).max() < 0.4 * self.frame.height
            if not words or (left - reached > space and not is_dot):
                words.append([])
            words[-1].append(piece)
            reached = max(reached, right)
        return [sorted(word, key=self.pieces.index) for word in words]

    def seen_from(self, other: "Flow") -> tuple[float, float, float]:
        """This line's start and end as written, and its drop, in the other's frame."""
        start, end = other.frame.level(np.array([self.frame.on_page(x) for x in (self.start, self.end)]))
        return start.real, end.real, (start.imag + end.imag) / 2 * np.sign(other.frame.direction.real or 1)


def wrap(lines: list[Flow], drawings: list[Piece]) -> None:
    """Words pushed past the margin start the next line of their paragraph, or a new line that makes room."""
    for line in lines:
        if not line.changed or not line.pieces or line.span(line.pieces)[1] <= line.end + _OVERHANG:
            continue
        column = [
            (other, *other.seen_from(line))
            for other in lines
            if abs(cmath.phase(other.frame.direction / line.frame.direction)) < 0.35
        ]
        column = [entry for entry in column if entry[1] < line.end and entry[2] > line.start]
        margin = _margin(line, [end for _, _, end, _ in column])
        words = line.words(max(_LEAST_SPACE, 0.55 * line.space))
        spilt = [piece for word in words[1:] if line.span(word)[1] > margin for piece in word]
        if not spilt:
            continue
        line.pieces = [piece for piece in line.pieces if piece not in spilt]
        drops = np.diff(sorted(drop for *_, drop in column))
        pitch = float(np.median(drops[drops > 2])) if np.any(drops > 2) else 3.5
        below = [
            other for other, start, _, drop in column if 2 < drop < 1.4 * pitch and start < line.start + 2
        ]
        if below and line.end > line.start + 0.7 * (margin - line.start):
            following = below[0]
        else:
            following = _open_below(
                line, pitch, margin, [entry[0] for entry in column if entry[3] > 1.5], drawings
            )
            lines.insert(lines.index(line) + 1, following)
        following.adopt(spilt, line.frame)
        following.put(spilt, -np.inf, 0, following.space)


def _margin(line: Flow, ends: list[float]) -> float:
    widest = max(ends, default=line.end)
    measure = widest - line.start
    is_shown = measure > 15 and sum(end > widest - 0.25 * measure for end in ends) > 1
    return (widest if is_shown else max(widest, line.start + _MEASURE / line.frame.height)) + _OVERHANG


def _open_below(line: Flow, pitch: float, margin: float, lower: list[Flow], drawings: list[Piece]) -> Flow:
    frame = line.frame
    down = 1j * frame.direction * np.sign(frame.direction.real or 1)
    step = down * pitch * frame.height
    beneath = [piece for piece in drawings if ((piece.points - frame.origin) / down).real.min() > 0]
    for piece in beneath + [piece for other in lower for piece in other.pieces]:
        piece.points = piece.points + step
    for other in lower:
        other.frame = replace(other.frame, origin=other.frame.origin + step)
    opened = Flow(replace(frame, origin=frame.origin + step), [], line.space)
    opened.start, opened.end = line.start, margin - _OVERHANG
    return opened
