"""Watches of the `auto` method: the stages of a search, one stroke at a time."""

from bisect import insort
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

import numpy as np

from inkd.ink import Stroke
from inkd.search.auto import COSTS
from inkd.search.blend import Example, hit_of, weigh
from inkd.search.character_tail import CharacterTail
from inkd.search.kernel import WeightedBank
from inkd.search.kernel.binding import Symbols
from inkd.search.kernel.shape import BODY, TRACE, Place, Traced, Tracer
from inkd.search.query import Hit
from inkd.search.scoring import COHORT_DEPTH, blended_odds, early_cohort, score, settled_cohort, shape_odds
from inkd.search.tail import ReadTail, Tail
from inkd.search.wording import Match

_WINDOW_STROKES = 64
_MEASURED_A_STROKE = 12
"""The most shapes compared at one pen-up, which bounds its cost however many watches there are."""
_PLAUSIBLE_COST = 40
_PLAUSIBLE_COST_A_CODE = 4
_WORTH_FITTING = 0.1
_WORTH_READING = 0.001
"""The least odds by shape: another hand's word has seldom less."""
_WORTH_DELAYING = 0.1


@dataclass(eq=False)
class ShapeWatch:
    id: int
    example: Example
    threshold: float
    nearest: list[float]
    """The distances of the best places so far, in the library and since."""
    latest: tuple[int, int, float] | None = None
    """The page, last stroke and distance of the newest of those places."""
    cohort: float = field(init=False)
    learning: bool = field(init=False)
    """The library was too small to settle the cohort, so new writing goes on shaping it."""

    def __post_init__(self) -> None:
        self.learning = len(self.nearest) < COHORT_DEPTH
        self.cohort = (early_cohort if self.learning else settled_cohort)(self.nearest)

    def fires_however_read(self, by_shape: float) -> bool:
        return score(blended_odds(by_shape, self.example.wording.letters)) >= self.threshold

    def note(self, page: int, strokes: list[int], distance: float) -> None:
        """A word is measured again at each of its strokes, but counts once."""
        if self.latest and self.latest[0] == page and strokes[0] <= self.latest[1] <= strokes[-1]:
            if distance >= self.latest[2]:
                return
            if self.latest[2] in self.nearest:
                self.nearest.remove(self.latest[2])
        self.latest = (page, strokes[-1], distance)
        insort(self.nearest, distance)
        del self.nearest[COHORT_DEPTH:]
        self.cohort = early_cohort(self.nearest)


class _Measured(NamedTuple):
    odds: float
    place: Place
    cohort: float
    """As it was before the watch learnt from this place."""


class _Window:
    """The latest traces of a page."""

    def __init__(self, first: Stroke, first_id: int) -> None:
        self._tracer, self._first_id = Tracer(first), first_id
        self._written, self._steps = np.empty(0, TRACE), np.empty(0, np.int8)
        self.code_count = 0
        self.tail, self.characters = Tail(), CharacterTail()

    def add(self, stroke: Stroke, keep: int) -> tuple[Symbols, Traced]:
        trace, steps, codes = self._tracer.trace([stroke])
        trace["stroke"] += self._first_id
        written = np.concatenate([self._written[-keep:], trace])
        counts = written["step_count"].astype(np.uint32)
        written["first_step"] = counts.cumsum() - counts
        self._written, self._steps = written, np.concatenate([self._steps, steps])[-2 * int(counts.sum()) :]
        self.code_count += len(codes)
        self.tail.add(int(trace["stroke"][0]), stroke, codes)
        return codes, Traced.grouped(written, self._steps, self._tracer.origin)


class ShapeWatches:
    def __init__(self) -> None:
        self._bank = WeightedBank(COSTS)
        self._watches: dict[int, ShapeWatch] = {}
        self._by_text: dict[str, list[ShapeWatch]] = {}
        self._cjk_texts: set[str] = set()
        self._window: _Window | None = None
        self._keep = _WINDOW_STROKES
        self._suggested: list[tuple[ShapeWatch, int]] = []

    def __len__(self) -> int:
        return len(self._watches)

    def add(self, watch: ShapeWatch, stroke_count: int) -> None:
        codes = watch.example.pattern.codes
        self._watches[self._bank.add(codes, _PLAUSIBLE_COST + _PLAUSIBLE_COST_A_CODE * len(codes))] = watch
        self._keep = max(self._keep, 2 * stroke_count)
        for text in watch.example.wording.costs:
            self._by_text.setdefault(text, []).append(watch)
            if watch.example.wording.is_cjk:
                self._cjk_texts.add(text)

    def remove(self, watch: int) -> None:
        for slot in [slot for slot, other in self._watches.items() if other.id == watch]:
            self._bank.remove(slot)
            gone = self._watches.pop(slot)
            for text in gone.example.wording.costs:
                self._by_text[text].remove(gone)
                if not self._by_text[text]:
                    del self._by_text[text]
                    self._cjk_texts.discard(text)
        self._suggested = []

    def restart(self) -> None:
        self._bank.reset()
        self._window, self._suggested = None, []

    def advance(self, page: int, stroke: Stroke, stroke_id: int, *, report: bool) -> list[tuple[int, Hit]]:
        self._window = self._window or _Window(stroke, stroke_id)
        codes, ink = self._window.add(stroke, self._keep)
        self._window.characters.add(stroke_id, stroke)
        if len(codes):
            self._bank.advance(codes)
            self._suggested = self._suggest() if report else []
        if not report or not (ink.traces["role"] == BODY).any():
            return []
        # A dot adds no codes, but it may complete a word that was suggested at the stroke before.
        places = {watch: self._measure(watch, page, ink, start) for watch, start in self._suggested}
        return list(self._hits(page, ink, places))

    def _suggest(self) -> list[tuple[ShapeWatch, int]]:
        matches = self._bank.closest(_MEASURED_A_STROKE)
        return [
            (self._watches[slot], int(start)) for slot, start in zip(matches.slot, matches.start, strict=True)
        ]

    def _measure(self, watch: ShapeWatch, page: int, ink: Traced, start: int) -> _Measured:
        assert self._window
        shape, cohort = watch.example.pattern.shape, watch.cohort
        place = shape.fit(ink, ink.place_of_codes(start, self._window.code_count), 0, ceiling=cohort)
        if score(shape_odds(place.distance, cohort)) > min(_WORTH_FITTING, watch.threshold):
            place = shape.fit(ink, place, 2, keep_stop=True)
        if watch.learning:
            watch.note(page, ink.strokes(place), place.distance)
        return _Measured(shape_odds(place.distance, cohort), place, cohort)

    def _hits(
        self, page: int, ink: Traced, measured: Mapping[ShapeWatch, _Measured]
    ) -> Iterator[tuple[int, Hit]]:
        assert self._window
        characters = self._window.characters
        # A pen-up has time for one reading.
        is_read = self._cjk_texts and characters.read(may_be_latin=len(self._by_text) > len(self._cjk_texts))
        read = None if is_read else self._read(ink, measured)
        endings = [*characters.endings(self._cjk_texts), *(read.endings(self._by_text) if read else ())]
        matches = self._matches(endings)
        alike = [watch for watch, each in measured.items() if score(each.odds) >= watch.threshold]
        for watch in dict.fromkeys([*alike, *islice(matches, _MEASURED_A_STROKE)]):
            own = measured.get(watch)
            cohort, places = (own.cohort, [own.place]) if own else (watch.cohort, [])
            wording = watch.example.wording
            legible = set(characters.strokes if wording.is_cjk else read.strokes if read and wording else ())
            worded = [matches[watch]] if watch in matches else []
            best = next(weigh(watch.example, cohort, ink, places, worded, legible), None)
            if best and score(best.odds) >= watch.threshold:
                yield watch.id, hit_of(best, page, ink)

    def _read(self, ink: Traced, measured: Mapping[ShapeWatch, _Measured]) -> ReadTail | None:
        """Once for all watches, from where the closest legible one would start."""
        assert self._window
        legible = {watch: each for watch, each in measured.items() if watch.example.wording.is_latin}
        unsure = [each for watch, each in legible.items() if not watch.fires_however_read(each.odds)]
        # A hit that is certain waits for a reading only if that may well add another.
        least = _WORTH_READING if len(unsure) == len(legible) else _WORTH_DELAYING
        if not any(each.odds >= least for each in unsure):
            return None
        return self._window.tail.read(ink.strokes(max(legible.values()).place)[0])

    def _matches(self, endings: Iterable[tuple[str, Match]]) -> dict[ShapeWatch, Match]:
        """The cheapest for each watch that the ink may read as, whatever its shape."""
        found: dict[ShapeWatch, Match] = {}
        for text, (cost, strokes) in endings:
            for watch in self._by_text[text][:_MEASURED_A_STROKE]:
                match = Match(cost + watch.example.wording.costs[text], strokes)
                if watch not in found or match.cost < found[watch].cost:
                    found[watch] = match
        return found
