"""A row or column read as Chinese or Japanese, with the Latin words and numbers in it."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from inkd.ink import Stroke, bounds
from inkd.layout import Line
from inkd.layout.squares import Flow, square_lines
from inkd.recognition.candidates import Candidate, Paths, classified, weighed
from inkd.recognition.folding import PUNCTUATION, fold
from inkd.recognition.latin_line import worded
from inkd.recognition.lattice import COST_PER_NAT, OPTIONAL_SPACE, Arc, Lattice, Limits, pack
from inkd.recognition.line import LEGIBLE, read_ink
from inkd.recognition.reading import ReadLine, Word
from inkd.recognition.segments import Segments
from inkd.recognition.slots import NOTHING, UNKNOWN

LIMITS = Limits(rank=10, score=0.0005)
BRUSHLIKE = 0.65
"""Other scripts seldom are more so."""

# Probabilities that some ink is a character.
_SURE, _LIKELY, _LEGIBLE = 0.5, 0.03, 0.004
# So few strokes may as well be a Latin letter, a digit or a dash.
_SIMPLE = 3
# Where the ink may as well be characters, Latin needs more confidence.
_CONTESTED, _CONTESTED_CONFIDENCE = 0.01, 0.8
_MOSTLY = 0.5
_ALTERNATIVES = 8


class _Latin(NamedTuple):
    start: int
    stop: int
    read: ReadLine
    is_contested: bool


class CjkLine:
    def __init__(self, line: Line, page: Sequence[Stroke], script: str = "auto") -> None:
        self._line, self._page, self.strokes = line, page, line.strokes
        self._segments = Segments.of(line, page)
        self._candidates = classified(self._segments, page, script, line.vertical)
        self._paths = weighed(self._candidates, self._segments)
        self._own = [each for each in self._paths.best if _text(each).isalpha() and not _text(each).isascii()]
        sure = [each for each in self._own if each.whole >= _SURE]
        self.share = sum(map(self._stroke_count, sure)) / len(line.strokes)
        """Of the strokes, those in sure characters."""
        self._intricacy = sum(max(0, self._stroke_count(each) - _SIMPLE) for each in sure)
        self._sure_count = len(sure)

    @property
    def is_evident(self) -> bool:
        """Whether it could be no other script, nor a sketch."""
        if self.share >= _MOSTLY:
            return self._intricacy > 0 or self._sure_count >= 3
        # A few characters among Latin words make a row, but a column may only cut across Latin lines.
        return self._intricacy >= 4 and not self._line.vertical

    @property
    def is_possible(self) -> bool:
        likely = sum(self._stroke_count(each) for each in self._own if each.whole >= _LIKELY)
        return likely >= _MOSTLY * len(self.strokes) or self._intricacy > 0

    def choices(self) -> Iterator[dict[str, float]]:
        """For each character or Latin stretch of the best segmentation, its texts and their probabilities."""
        for part in self._parts():
            yield from [{part.read.text: 1.0}] if isinstance(part, _Latin) else (e.shares for e in part.best)

    def read(self) -> ReadLine:
        words: list[Word] = []
        lattices, parts = [], list(self._parts())
        for part in parts:
            if isinstance(part, _Latin):
                assert part.read.lattice
                words += part.read.words
                lattices.append(part.read.lattice.set_off())
            else:
                words += [Word.of(_text(each), self._ids(each), self._page) for each in part.best]
                lattices.append(_lattice(part, self._segments))
        latin = [part for part in parts if isinstance(part, _Latin)]
        rivals = list(self._latin_rivals(latin))
        if any(part.is_contested for part in latin):
            rivals.append(self.lattice())
        rival = Lattice.joined(rivals) if rivals else None
        return ReadLine(words, Lattice.joined(lattices), self.share, self._line.angle, rival=rival)

    def lattice(self) -> Lattice:
        """With all of the line taken for characters."""
        return _lattice(self._paths, self._segments)

    def _ids(self, candidate: Candidate) -> list[int]:
        return self._segments.ids(candidate.start, candidate.stop)

    def _stroke_count(self, candidate: Candidate) -> int:
        return len(self._ids(candidate))

    def _parts(self) -> Iterator[Paths | _Latin]:
        """Stretches of characters, and the Latin between them."""
        start = 0
        for latin in self._latin():
            yield from self._between(start, latin.start)
            yield latin
            start = latin.stop
        yield from self._between(start, len(self._segments))

    def _between(self, start: int, stop: int) -> Iterator[Paths]:
        if stop - start == len(self._segments):
            yield self._paths
        elif inside := [each for each in self._candidates if start <= each.start and each.stop <= stop]:
            yield weighed(inside, self._segments)

    def _runs(self, belongs: Callable[[Candidate], bool]) -> Iterator[list[Candidate]]:
        return (list(run) for inside, run in groupby(self._paths.best, belongs) if inside)

    def _is_simple(self, candidate: Candidate) -> bool:
        return self._stroke_count(candidate) <= _SIMPLE

    def _latin(self) -> Iterator[_Latin]:
        """It is looked for in what is no sure character, and in simple ones that stand within that."""
        for run in self._runs(lambda each: self._is_simple(each) or each.whole < _LIKELY):
            doubtful = [n for n, each in enumerate(run) if _is_doubtful(each)]
            while doubtful:
                # Two sure characters in a row are kana, and no chance likeness.
                count = next((n for n in range(1, len(doubtful)) if doubtful[n] > doubtful[n - 1] + 2), None)
                stretch = run[doubtful[0] : doubtful[:count][-1] + 1]
                is_contested = min(each.whole for each in stretch) > _CONTESTED
                read = self._as_latin(stretch, _CONTESTED_CONFIDENCE if is_contested else LEGIBLE)
                if read := read or self._as_digits(stretch):
                    yield _Latin(stretch[0].start, stretch[-1].stop, read, is_contested)
                doubtful = doubtful[count:] if count else []

    def _latin_rivals(self, taken: Sequence[_Latin]) -> Iterator[Lattice]:
        """Words that were taken for characters, wholly or in part."""
        spans = {(each.start, each.stop) for each in taken}
        for run in self._runs(lambda each: self._is_simple(each) or _is_doubtful(each)):
            if any(map(_is_doubtful, run)) and (run[0].start, run[-1].stop) not in spans:
                read = self._as_latin(run, _CONTESTED_CONFIDENCE)
                if read and read.lattice and len(read.text) > 1:
                    yield read.lattice.set_off()

    def _as_latin(self, stretch: Sequence[Candidate], confidence: float) -> ReadLine | None:
        """In a column, it lies on its side, or its letters stand one under the other."""
        start, stop = stretch[0].start, stretch[-1].stop
        ids = self._segments.ids(start, stop)
        readings = [read_ink([self._page[i] for i in ids], self._line.angle)]
        if self._line.vertical:
            readings.append(read_ink(self._side_by_side(start, stop)))
        ink = max(readings, key=lambda each: each.confidence)
        is_legible = ink.confidence >= confidence and any(map(str.isalnum, ink.text))
        return worded(ink, ids, self._page) if is_legible else None

    def _as_digits(self, stretch: Sequence[Candidate]) -> ReadLine | None:
        """The classifier knows them too."""
        if not all(_text(each).isdecimal() for each in stretch):
            return None
        start, stop = stretch[0].start, stretch[-1].stop
        word = Word.of("".join(map(_text, stretch)), self._segments.ids(start, stop), self._page)
        digits = _lattice(Paths(list(stretch), list(stretch)), self._segments)
        return ReadLine([word], replace(digits, stops=(len(digits),)))

    def _side_by_side(self, start: int, stop: int) -> list[Stroke]:
        moved, x = [], 0.0
        cuts = [n for n in range(start + 1, stop) if self._segments.gaps[n] > 0]
        for span in zip([start, *cuts], [*cuts, stop], strict=True):
            strokes = [self._page[i] for i in self._segments.ids(*span)]
            box = bounds(strokes)
            moved += [replace(s, x=s.x - box.x0 + x, y=s.y - box.y1) for s in strokes]
            x += box.x1 - box.x0 + 0.15 * self._segments.size
        return moved


def may_be_cjk(strokes: Sequence[Stroke], latin_confidence: float) -> bool:
    """A quick test, which spares other scripts the classifier."""
    flow = Flow.of(strokes)
    if latin_confidence < 0.6:
        return flow.onward > 0.25 and flow.brushlike > -0.1
    return latin_confidence < 0.9 and flow.brushlike > (0.3 if latin_confidence < 0.75 else BRUSHLIKE)


def query_lines(ink: Sequence[Stroke]) -> list[CjkLine]:
    """Ink that stands alone, taken for Chinese or Japanese."""
    return [CjkLine(line, ink) for line in square_lines(ink, range(len(ink)))]


def cjk_alternatives(ink: Sequence[Stroke], reads_as_latin: bool) -> list[tuple[str, float]]:
    """The likeliest texts of the best segmentation, with their probabilities. None if it is other ink."""
    lines, texts = query_lines(ink), [("", 1.0)]
    if Flow.of(ink).brushlike < BRUSHLIKE and not any(
        line.is_evident or (line.share >= _MOSTLY and not reads_as_latin) for line in lines
    ):
        return []
    for shares in (shares for line in lines for shares in line.choices() if shares):
        longer = [(text + more, p * share) for text, p in texts for more, share in shares.items()]
        texts = sorted(longer, key=lambda each: -each[1])[:_ALTERNATIVES]
    return texts


def _text(candidate: Candidate) -> str:
    return next(iter(candidate.shares), "") if candidate.whole >= _LEGIBLE else ""


def _is_doubtful(candidate: Candidate) -> bool:
    text = _text(candidate)
    return text.isascii() or text == "〇" or (candidate.whole < _SURE and text.isalpha())


def _lattice(paths: Paths, segments: Segments) -> Lattice:
    """A slot for each segment at which a character may start. Paths that lead past it take NOTHING."""
    starting: dict[int, dict[str, tuple[float, int]]] = defaultdict(dict)
    for each in paths.candidates:
        for character, share in each.shares.items():
            symbol = fold(character)
            if share >= LIMITS.score and len(symbol) == 1:
                known = starting[each.start].get(symbol, (0.0, 0))
                starting[each.start][symbol] = max(known, (share, each.stop))
    cuts = {each.start for each in paths.best}
    starts, last = sorted(cuts | starting.keys()), paths.best[-1].stop
    slots, ends = [], []
    for slot, start in enumerate(starts):
        kept = sorted(starting[start].items(), key=lambda item: item[1], reverse=True)[: LIMITS.rank]
        passing = (each for each in paths.candidates if each.start < start < each.stop)
        past = sum(sum(each.shares.values()) for each in passing)
        slots.append(_arcs({symbol: share for symbol, (share, _) in kept}, past, start in cuts))
        covered = ((symbol, bisect_left(starts, stop) - slot) for symbol, (_, stop) in kept)
        ends += [(slot, symbol, count) for symbol, count in covered if count > 1]
    reach = [
        (i, slot := bisect_right(starts, segment) - 1, slot + 1)
        for segment in range(starts[0], last)
        for i in segments.strokes[segment]
    ]
    stops = tuple(bisect_left(starts, each.stop) for each in paths.best)
    return Lattice(pack(slots), stops, tuple(reach), tuple(ends))


def _arcs(shares: dict[str, float], past: float, is_cut: bool) -> list[Arc]:
    if next(iter(shares), None) == PUNCTUATION and is_cut:
        return OPTIONAL_SPACE
    past += shares.pop(PUNCTUATION, 0)
    if past >= LIMITS.score or not is_cut:
        shares[NOTHING] = max(past, LIMITS.score)
    ranked = sorted(shares.items(), key=lambda item: -item[1]) or [(UNKNOWN, 1.0)]
    return [(symbol, round(-COST_PER_NAT * math.log(min(share, 1)))) for symbol, share in ranked]
