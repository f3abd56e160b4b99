"""`auto` by shape: a scan of codes suggests places, and their shapes decide."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from inkd.ink import Stroke
from inkd.search import cores
from inkd.search.kernel import EDGE_SHIFT, MAX_COST, Costs, Matches, weighted_scan
from inkd.search.kernel.binding import Integers, Symbols
from inkd.search.kernel.shape import DIRECTIONS, LIFT_LEVEL, TRACE, Place, Shape, Traced, Tracer
from inkd.search.kernel.sieve import sieve
from inkd.search.query import QueryError
from inkd.search.shelf import Found, Shelf

MAX_QUERY_CODES = 4_000
_BYTE_LANE_COST = 254
_CANDIDATES = 200
_THOROUGH = 60
_MOVES = 4
_FEWEST_CODES_TO_SIFT = 56
_CODES_TO_PASS_ALL = 26
"""A query of k times as many codes lets one page in k² through the sieve."""
_MOST_CODES_IN_BYTES = 160
_FITS_A_TASK = 25


def _costs() -> Costs:
    level, direction = np.divmod(np.arange((LIFT_LEVEL + 1) * DIRECTIONS), DIRECTIONS)
    apart = abs(direction[:, None] - direction)
    turn = np.minimum(np.minimum(apart, DIRECTIONS - apart), 5)
    lifts = (level[:, None] == LIFT_LEVEL).astype(int) + (level == LIFT_LEVEL)
    on_paper = 2 * turn + abs(level[:, None] - level)
    return Costs.warp(np.choose(lifts, [on_paper, 2 + turn, turn]), stretch=1, edge_charges=[0, 7, 16, 34])


COSTS = _costs()
_HALVED_COSTS = Costs.warp(COSTS.substitute, COSTS.stretch, (COSTS.edge_charges + 1) // 2)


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


def suggest(
    pattern: Pattern, shelf: Shelf, pages: Collection[int] | None, limit: int, *, sift: bool = False
) -> Callable[[], list[Found]]:
    """Begins the scan for enough places to rank `limit`. The function that it returns waits for them."""
    count = max(_CANDIDATES, 2 * limit)
    return shelf.begin_scan(pages, partial(_scan, pattern.codes, count, sift), count)


def _scan(query: Symbols, count: int, sift: bool, text: Symbols, spans: Integers) -> Matches:
    rows = _sifted(query, count, text, spans) if sift else np.arange(len(spans))
    enough = count if len(rows) == len(spans) else count // cores.CORES  # Each core has its share.
    # Byte lanes are twice as fast, and in a large library they find enough.
    for max_cost in (_BYTE_LANE_COST, MAX_COST):
        found = weighted_scan(query, text, spans[rows], COSTS, max_cost, count)
        if len(found) >= enough:
            break
    return replace(found, span=rows[found.span])


def _sifted(query: Symbols, count: int, text: Symbols, spans: Integers) -> Integers:
    """The spans to scan. The shorter the query, the less its halved codes say, and the more must pass."""
    passing = max(2 * count, round(len(spans) * (_CODES_TO_PASS_ALL / len(query)) ** 2), len(spans) // 12)
    if len(query) < _FEWEST_CODES_TO_SIFT or 3 * passing > len(spans):
        return np.arange(len(spans))
    max_cost = _BYTE_LANE_COST if len(query) <= _MOST_CODES_IN_BYTES else MAX_COST
    return sieve(query, text, spans, _HALVED_COSTS, max_cost, passing)


def rank(pattern: Pattern, suggested: Sequence[Found], ink_of: Callable[[int], Traced]) -> list[Candidate]:
    """Places that do not overlap, nearest first."""

    def fit(moves: int, batch: list[tuple[Traced, Candidate]]) -> list[Candidate]:
        places = pattern.shape.fit_all([(ink, each.place) for ink, each in batch], moves)
        return [Candidate(place, each.page) for place, (_, each) in zip(places, batch, strict=True)]

    def fitted(candidates: Iterable[Candidate], moves: int) -> list[Candidate]:
        """The other cores fit each batch while this thread loads the next one's ink."""
        inked = ((ink_of(each.page), each) for each in candidates)
        batches = iter(lambda: list(islice(inked, _FITS_A_TASK // (1 + moves))), [])
        return sorted(chain.from_iterable(cores.threads.map(partial(fit, moves), batches)))

    rough = (Candidate(ink_of(page).place_of_codes(start, end), page) for _, page, start, end in suggested)
    measured = sorted(set(fitted(rough, 0)))
    return _apart(sorted(fitted(measured[:_THOROUGH], _MOVES) + measured[_THOROUGH:]))


def _apart(ranked: Iterable[Candidate]) -> list[Candidate]:
    taken: dict[int, list[Place]] = {}
    kept = []
    for place, page in ranked:
        others = taken.setdefault(page, [])
        if np.isfinite(place.distance) and not any(map(place.overlaps, others)):
            others.append(place)
            kept.append(Candidate(place, page))
    return kept
