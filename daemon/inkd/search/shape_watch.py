"""Watches of the `auto` method: the two stages of a search, one stroke at a time."""

from bisect import insort
from dataclasses import dataclass, field

import numpy as np

from inkd.ink import Stroke
from inkd.search.auto import COSTS, Pattern
from inkd.search.kernel import WeightedBank
from inkd.search.kernel.binding import Symbols
from inkd.search.kernel.shape import BODY, TRACE, Traced, Tracer
from inkd.search.query import Hit
from inkd.search.scoring import COHORT_DEPTH, early_cohort, score, settled_cohort

_WINDOW_STROKES = 64
_MEASURED_A_STROKE = 12
"""The most shapes compared at one pen-up, which bounds its cost however many watches there are."""
_PLAUSIBLE_COST = 40
_PLAUSIBLE_COST_A_CODE = 4
_WORTH_FITTING = 0.1


@dataclass(eq=False)
class ShapeWatch:
    id: int
    pattern: Pattern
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


class _Window:
    """The latest traces of a page."""

    def __init__(self, first: Stroke, first_id: int) -> None:
        self._tracer, self._first_id = Tracer(first), first_id
        self._written, self._steps = np.empty(0, TRACE), np.empty(0, np.int8)
        self.code_count = 0

    def add(self, stroke: Stroke, keep: int) -> tuple[Symbols, Traced]:
        trace, steps, codes = self._tracer.trace([stroke])
        trace["stroke"] += self._first_id
        written = np.concatenate([self._written[-keep:], trace])
        counts = written["step_count"].astype(np.uint32)
        written["first_step"] = counts.cumsum() - counts
        self._written, self._steps = written, np.concatenate([self._steps, steps])[-2 * int(counts.sum()) :]
        self.code_count += len(codes)
        return codes, Traced.grouped(written, self._steps, self._tracer.origin)


class ShapeWatches:
    def __init__(self) -> None:
        self._bank = WeightedBank(COSTS)
        self._watches: dict[int, ShapeWatch] = {}
        self._window: _Window | None = None
        self._keep = _WINDOW_STROKES
        self._suggested: list[tuple[ShapeWatch, int]] = []

    def __len__(self) -> int:
        return len(self._watches)

    def add(self, watch: ShapeWatch, stroke_count: int) -> None:
        codes = watch.pattern.codes
        self._watches[self._bank.add(codes, _PLAUSIBLE_COST + _PLAUSIBLE_COST_A_CODE * len(codes))] = watch
        self._keep = max(self._keep, 2 * stroke_count)

    def remove(self, watch: int) -> None:
        for slot in [slot for slot, other in self._watches.items() if other.id == watch]:
            self._bank.remove(slot)
            del self._watches[slot]
        self._suggested = []

    def restart(self) -> None:
        self._bank.reset()
        self._window, self._suggested = None, []

    def advance(self, page: int, stroke: Stroke, stroke_id: int, *, report: bool) -> list[tuple[int, Hit]]:
        self._window = self._window or _Window(stroke, stroke_id)
        codes, ink = self._window.add(stroke, self._keep)
        if len(codes):
            self._bank.advance(codes)
            self._suggested = self._suggest() if report else []
        if not report or not (ink.traces["role"] == BODY).any():
            return []
        # A dot adds no codes, but it may complete a word that was suggested at the stroke before.
        hits = [(watch.id, self._measure(watch, page, ink, start)) for watch, start in self._suggested]
        return [(watch, hit) for watch, hit in hits if hit]

    def _suggest(self) -> list[tuple[ShapeWatch, int]]:
        matches = self._bank.closest(_MEASURED_A_STROKE)
        return [
            (self._watches[slot], int(start)) for slot, start in zip(matches.slot, matches.start, strict=True)
        ]

    def _measure(self, watch: ShapeWatch, page: int, ink: Traced, start: int) -> Hit | None:
        assert self._window
        shape, cohort = watch.pattern.shape, watch.cohort
        place = shape.fit(ink, ink.place_of_codes(start, self._window.code_count), 0, ceiling=cohort)
        if score(place.distance, cohort) > min(_WORTH_FITTING, watch.threshold):
            place = shape.fit(ink, place, 2, keep_stop=True)
        strokes, likeness = ink.strokes(place), score(place.distance, cohort)
        if watch.learning:
            watch.note(page, strokes, place.distance)
        return Hit(page, strokes, ink.box(place), likeness) if likeness >= watch.threshold else None
