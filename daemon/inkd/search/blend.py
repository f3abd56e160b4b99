"""Search by ink: the places that look like the query, and those that read like it, weighed together."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Stroke
from inkd.recognition import Reading, ReadLine
from inkd.search import auto
from inkd.search.kernel.shape import BODY, Place, Traced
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
    reading_of: Callable[[int], Reading]


class Weighed(NamedTuple):
    odds: float
    strokes: tuple[int, ...]


def search(example: Example, source: Source, pages: Collection[int] | None, limit: int) -> list[Hit]:
    # Scores and order must not depend on how few hits are asked for.
    depth = max(limit, COHORT_DEPTH)
    ranked = auto.rank(example.pattern, source.codes, source.ink_of, pages, depth)[:depth]
    cohort = cohort_distance([place.distance for place, _ in ranked[:COHORT_DEPTH]])
    alike: dict[int, list[Place]] = defaultdict(list)
    for place, page in ranked:
        alike[page].append(place)
    worded, ceiling = example.wording.best_pages(source.lattices, pages, depth)

    hits = []
    for page in sorted(worded | alike.keys()):
        ink, lines = source.ink_of(page), source.reading_of(page).lines if example.wording else []
        matches = example.wording.matches(lines, ceiling) if page in worded else []
        typed = {n for line in lines[-1:] for word in line.words if word.box == NOWHERE for n in word.strokes}
        weighed = weigh(example, cohort, ink, alike[page], matches, legible(lines), typed)
        hits += [(each, page) for each in weighed]
    hits.sort(key=lambda hit: -hit[0].odds)
    return [hit_of(each, page, source.ink_of(page)) for each, page in hits[:limit]]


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
    inside = _among(ink.traces["stroke"][bodies], strokes)
    runs = np.flatnonzero(np.diff([False, *inside, False])).reshape(-1, 2)
    if not len(runs):
        return math.inf
    first, stop = runs[np.diff(runs).argmax()].tolist()
    place = Place(0, int(bodies[first]), int(bodies[stop]) if stop < len(bodies) else len(ink.traces))
    return example.pattern.shape.fit(ink, place, 0).distance


def _among(ids: NDArray[np.uint32], strokes: Sequence[int]) -> list[bool]:
    """On so few ids, several times as fast as np.isin."""
    return list(map(set(strokes).__contains__, ids.tolist()))
