"""`auto` by shape: a scan of codes suggests places, and their shapes decide."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from inkd.ink import Stroke
from inkd.search.kernel import EDGE_SHIFT, MAX_COST, Costs, weighted_scan
from inkd.search.kernel.binding import Symbols
from inkd.search.kernel.shape import DIRECTIONS, LIFT_LEVEL, TRACE, Place, Shape, Traced, Tracer
from inkd.search.query import QueryError
from inkd.search.shelf import Found, Shelf

MAX_QUERY_CODES = 4_000
_BYTE_LANE_COST = 254
_CANDIDATES = 200
_THOROUGH = 60
_MOVES = 4


def _costs() -> Costs:
    level, direction = np.divmod(np.arange((LIFT_LEVEL + 1) * DIRECTIONS), DIRECTIONS)
    apart = abs(direction[:, None] - direction)
    turn = np.minimum(np.minimum(apart, DIRECTIONS - apart), 5)
    lifts = (level[:, None] == LIFT_LEVEL).astype(int) + (level == LIFT_LEVEL)
    on_paper = 2 * turn + abs(level[:, None] - level)
    return Costs.warp(np.choose(lifts, [on_paper, 2 + turn, turn]), stretch=1, edge_charges=[0, 7, 16, 34])


COSTS = _costs()


@dataclass(frozen=True, eq=False)
class Entry:
    """What the index keeps of some ink."""

    codes: Symbols
    ink: Traced


def encode(strokes: Sequence[Stroke], *, alone: bool = False) -> Entry:
    """Ink that stands `alone` has no earlier writing to tell its size, so it tells its own."""
    if not strokes:
        return Entry(np.empty(0, np.uint8), Traced(np.empty(0, TRACE), np.empty(0, np.int8), (0, 0)))
    tracer = Tracer(strokes[0])
    if alone:
        tracer.learn_size(strokes)
    traces, steps, codes = tracer.trace(strokes)
    return Entry(codes, Traced.grouped(traces, steps, tracer.origin))


class Pattern:
    """A query, ready for both stages."""

    def __init__(self, strokes: Sequence[Stroke]) -> None:
        entry = encode(strokes, alone=True)
        if not len(entry.codes):
            raise QueryError("the query is too small to have a shape")
        if len(entry.codes) > MAX_QUERY_CODES:
            raise QueryError("the query holds too much ink; the limit is about 40 words")
        self.codes: Symbols = entry.codes & np.uint8((1 << EDGE_SHIFT) - 1)
        self.shape = Shape(entry.ink)


class Candidate(NamedTuple):
    place: Place
    page: int


def rank(
    pattern: Pattern, shelf: Shelf, ink_of: Callable[[int], Traced], pages: Collection[int] | None, limit: int
) -> list[Candidate]:
    """Places that do not overlap, nearest first: `limit` or more of them, if there are so many."""
    rough = {
        Candidate(ink_of(found.page).place_of_codes(found.start, found.end), found.page)
        for found in _suggest(pattern, shelf, pages, max(_CANDIDATES, 2 * limit))
    }

    def fitted(candidates: Iterable[Candidate], moves: int) -> list[Candidate]:
        return sorted(
            Candidate(pattern.shape.fit(ink_of(page), place, moves), page) for place, page in candidates
        )

    measured = fitted(rough, 0)
    return _apart(sorted(fitted(measured[:_THOROUGH], _MOVES) + measured[_THOROUGH:]))


def _suggest(pattern: Pattern, shelf: Shelf, pages: Collection[int] | None, count: int) -> list[Found]:
    """Byte lanes are twice as fast, and in a large library they find enough."""
    for max_cost in (_BYTE_LANE_COST, MAX_COST):
        found = shelf.scan(
            pages, partial(weighted_scan, pattern.codes, costs=COSTS, max_cost=max_cost, limit=count), count
        )
        if len(found) == count:
            break
    return found


def _apart(ranked: Iterable[Candidate]) -> list[Candidate]:
    taken: dict[int, list[Place]] = {}
    kept = []
    for place, page in ranked:
        others = taken.setdefault(page, [])
        if np.isfinite(place.distance) and not any(map(place.overlaps, others)):
            others.append(place)
            kept.append(Candidate(place, page))
    return kept
