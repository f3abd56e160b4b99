"""Search by ink: the places that look like the query, and those that read like it, weighed together."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Stroke
from inkd.recognition import ReadLine
from inkd.search import auto
from inkd.search.kernel.shape import BODY, Place, Traced
from inkd.search.page_lattice import StoredLattice
from inkd.search.query import NOWHERE, Hit
from inkd.search.scoring import COHORT_DEPTH, blended_odds, cohort_distance, reading_odds, score, shape_odds
from inkd.search.shelf import Shelf
from inkd.search.wording import Match, Wording


class Example:
    """A query's ink: how it looks, and what it says."""

    def __init__(self, ink: Sequence[Stroke]) -> None:
        self.pattern = auto.Pattern(ink)
        self.wording = Wording.of(ink)


class Source(NamedTuple):
    """What a search needs of the index."""

    codes: Shelf
    lattices: Shelf
    ink_of: Callable[[int], Traced]
    """This and `lattice_of` are asked again and again, and must remember their answers."""
    lattice_of: Callable[[int], StoredLattice]


class Weighed(NamedTuple):
    odds: float
    strokes: tuple[int, ...]


def search(query: Sequence[Stroke], source: Source, pages: Collection[int] | None, limit: int) -> list[Hit]:
    # Scores and order must not depend on how few hits are asked for.
    depth = max(limit, COHORT_DEPTH)
    example = Example(query)
    # The sieve loses too many places for a query that has nothing but its shape.
    suggested = auto.suggest(example.pattern, source.codes, pages, depth, sift=bool(example.wording))
    # All that needs only the query's text is done while that scan runs.
    worded = _worded(example.wording, source, pages, depth)

    ranked = auto.rank(example.pattern, suggested(), source.ink_of)[:depth]
    cohort = cohort_distance([place.distance for place, _ in ranked[:COHORT_DEPTH]])
    alike: dict[int, list[Place]] = defaultdict(list)
    for place, page in ranked:
        alike[page].append(place)

    best: list[tuple[Weighed, int]] = []
    for page in [*worded, *(page for page in alike if page not in worded)]:
        # A reading only lowers a place's odds by shape, so the others need not be read.
        least = best[-1][0].odds if len(best) == limit > 0 else 0
        hopeful = [place for place in alike.get(page, []) if shape_odds(place.distance, cohort) >= least]
        if not hopeful and page not in worded:
            continue
        ink, read, typed = source.ink_of(page), set(), set()
        if example.wording:
            lines = source.lattice_of(page).page
            read = legible(lines.holding(n for place in hopeful for n in ink.strokes(place)))
            if _beyond(ink, worded.get(page, [])):
                typed = _typed(lines)
        weighed = weigh(example, cohort, ink, alike.get(page, []), worded.get(page, []), read, typed)
        best += [(each, page) for each in weighed]
        best.sort(key=lambda hit: (-hit[0].odds, hit[1]))
        del best[limit:]
    return [hit_of(each, page, source.ink_of(page)) for each, page in best]


def _worded(
    wording: Wording, source: Source, pages: Collection[int] | None, count: int
) -> dict[int, list[Match]]:
    """The matches on the pages that hold the best `count`."""
    chosen, ceiling = wording.best_pages(source.lattices, pages, count)
    for page in chosen:
        source.ink_of(page)
    return dict(zip(chosen, wording.matches(list(map(source.lattice_of, chosen)), ceiling), strict=True))


def _beyond(ink: Traced, matches: Iterable[Match]) -> bool:
    """Typed words have ids after those of the ink."""
    return not len(ink.traces) or max((m.strokes[0] for m in matches), default=0) > ink.traces["stroke"].max()


def _typed(lines: Sequence[ReadLine]) -> set[int]:
    return {n for line in lines[-1:] for word in line.words if word.box == NOWHERE for n in word.strokes}


def weigh(
    example: Example,
    cohort: float,
    ink: Traced,
    alike: Iterable[Place],
    matches: Iterable[Match],
    read: set[int],
    typed: Collection[int] = (),
) -> Iterator[Weighed]:
    """Best first, and no two with a stroke in common. `read` are the strokes that were legible."""
    letters, trust, weighed = example.wording.letters, example.wording.trust, []
    distances = {tuple(ink.strokes(place)): place.distance for place in alike}
    for ids, distance in distances.items():
        odds = shape_odds(distance, cohort)
        weighed.append(
            Weighed(blended_odds(odds, letters, trust=trust) if read.issuperset(ids) else odds, ids)
        )
    for cost, strokes in matches:
        if (ids := tuple(strokes))[0] in typed:
            weighed.append(Weighed(reading_odds(letters, cost, trust), ids))
            continue
        if ids not in distances:
            distances[ids] = _distance(example, ink, ids)
        if odds := max(shape_odds(distances[ids], cohort), trust.least_by_shape):
            weighed.append(Weighed(blended_odds(odds, letters, cost, trust), ids))
    taken: set[int] = set()
    for each in sorted(weighed, reverse=True):
        if taken.isdisjoint(each.strokes):
            taken.update(each.strokes)
            yield each


def hit_of(weighed: Weighed, page: int, ink: Traced) -> Hit:
    own = replace(ink, traces=ink.traces[_among(ink.traces["stroke"], weighed.strokes)])
    box = own.box(Place(0, 0, len(own.traces))) if len(own.traces) else NOWHERE
    return Hit(page, list(weighed.strokes), box, score(weighed.odds))


def legible(lines: Iterable[ReadLine]) -> set[int]:
    return {stroke for line in lines for word in line.words if word.text for stroke in word.strokes}


def _distance(example: Example, ink: Traced, strokes: Sequence[int]) -> float:
    """To the longest run of these strokes, for a letter that was added late lies elsewhere in the traces."""
    bodies = np.flatnonzero(ink.traces["role"] == BODY)
    runs: list[list[int]] = []
    for at in _among(ink.traces["stroke"][bodies], strokes):
        if not runs or runs[-1][-1] != at - 1:
            runs.append([])
        runs[-1].append(at)
    if not runs:
        return math.inf
    longest = max(runs, key=len)
    first, stop = longest[0], longest[-1] + 1
    place = Place(0, int(bodies[first]), int(bodies[stop]) if stop < len(bodies) else len(ink.traces))
    return example.pattern.shape.fit(ink, place, 0).distance


def _among(ids: NDArray[np.uint32], strokes: Sequence[int]) -> list[int]:
    """Where these strokes are. On so few ids, several times as fast as np.isin."""
    near = np.flatnonzero((min(strokes, default=0) <= ids) & (ids <= max(strokes, default=0)))
    return list(compress(near.tolist(), map(set(strokes).__contains__, ids[near].tolist())))
