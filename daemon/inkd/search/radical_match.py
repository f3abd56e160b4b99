"""Edit distance over characters' radical codes: roughly over all of them, then finely over the best."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from inkd.cjk.features import Integers, Singles
from inkd.cjk.radicals import Coded

_LEAST_CANDIDATES = 1000
_BLOCK = 1 << 15
_SLACK = 2
"""How many characters longer than the query a match may be."""


class Wanted(NamedTuple):
    """One character of a query, as two tables of `Radicals.likeness`."""

    anywhere: Singles
    in_place: Singles


class Match(NamedTuple):
    score: float
    page: int
    start: int
    end: int


def matches(query: Sequence[Wanted], pages: Mapping[int, Coded], limit: int) -> list[Match]:
    """Enough candidates for `limit` hits. A score is one less the cost for each character of the query."""
    width = len(query) + _SLACK
    most = max(_LEAST_CANDIDATES, limit * width)
    places, costs = np.empty((0, 2), np.int64), np.empty(0, np.float32)
    for block in _blocks(pages):
        rows = np.concatenate([pages[page] for page in block])
        rough = _distances([wanted.anywhere for wanted in query], rows[None])[0][0]
        lengths = np.array([len(pages[page]) for page in block])
        ends = np.arange(len(rows)) + 1 - np.repeat(lengths.cumsum() - lengths, lengths)
        places = np.concatenate([places, np.column_stack([np.repeat(block, lengths), ends])])
        costs = np.concatenate([costs, rough])
        if len(costs) > most:
            best = np.sort(np.argpartition(costs, most)[:most])
            places, costs = places[best], costs[best]
    return _ranked(query, pages, places, width) if len(places) else []


def _blocks(pages: Mapping[int, Coded]) -> Iterator[list[int]]:
    block, size = [], 0
    for page, rows in pages.items():
        block.append(page)
        if (size := size + len(rows)) >= _BLOCK:
            yield block
            block, size = [], 0
    if size:
        yield block


def _ranked(query: Sequence[Wanted], pages: Mapping[int, Coded], places: Integers, width: int) -> list[Match]:
    cells = next(iter(pages.values())).shape[1]
    windows = np.zeros((len(places), width, cells), np.uint16)
    for window, (page, end) in zip(windows, places.tolist(), strict=True):
        window[-min(end, width) :] = pages[page][max(0, end - width) : end]
    costs, lengths = _distances([wanted.in_place for wanted in query], windows)
    scores = 1 - costs[:, -1] / len(query)
    found = zip(scores.tolist(), places.tolist(), lengths[:, -1].tolist(), strict=True)
    return [
        Match(score, page, max(0, end - length), end) for score, (page, end), length in found if score > 1e-3
    ]


def _distances(tables: Sequence[Singles], texts: Coded) -> tuple[Singles, Integers]:
    """For each character of each text, the cost and length of the best match that ends there.

    A substitution costs one less the likeness. A character that is missing, or a single extra one, costs 1.
    """
    shape = len(texts), texts.shape[1] + 1
    costs, lengths = np.zeros(shape, np.float32), np.zeros(shape, np.int64)
    for table in tables:
        replaced, longer = costs[:, :-1] + np.maximum(1 - table[texts].sum(2), 0), lengths[:, :-1] + 1
        costs += 1
        _improve(costs, lengths, replaced, longer)
        _improve(costs, lengths, costs[:, :-1] + 1, lengths[:, :-1] + 1)
    return costs[:, 1:], lengths[:, 1:]


def _improve(costs: Singles, lengths: Integers, other_costs: Singles, other_lengths: Integers) -> None:
    better = other_costs < costs[:, 1:]
    np.copyto(costs[:, 1:], other_costs, where=better)
    np.copyto(lengths[:, 1:], other_lengths, where=better)


def apart(found: Sequence[Match], limit: int) -> list[Match]:
    """The best that do not overlap, best first."""
    taken: set[tuple[int, int]] = set()
    kept: list[Match] = []
    for match in sorted(found, key=lambda match: -match.score):
        places = {(match.page, at) for at in range(match.start, match.end)}
        if len(kept) < limit and taken.isdisjoint(places):
            taken |= places
            kept.append(match)
    return kept
