"""Finding a word on scans by its picture, wherever it starts and stops in a line.

The kernel warps the query along every line's coarsest codes. Its best places are aligned again by their
full features, and then twice more with the query averaged with its closest matches.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from inkd.ink import Box
from inkd.scans.result import COLUMNS_PER_UNIT, Analysis, Indices, Plane
from inkd.scans.warping import Alignments, align, distances
from inkd.search import QueryError
from inkd.search.kernel import EDGE_SHIFT, Costs, weighted_scan
from inkd.search.kernel.costs import CODES

DEFAULT_THRESHOLD = 0.5

_SHORTLIST = 300
_LONGEST_QUERY = 600
_PADDING = 2
_COST_SCALE = 20
_USUAL_COSTS = 0.1, 0.3
# Which of the kernel's four edges a column is, by the width of the blank that it lies in.
_EDGES = np.array([0, 1, 2] + [3] * 253, np.uint8)
_EDGE_CHARGES = np.array([1.5, 0.75, 0.3, 0.0], np.float32)


class Spot(NamedTuple):
    page: int
    box: Box
    score: float


class _Places(NamedTuple):
    """Windows of equal width. Beyond its line a window repeats the line's last column."""

    page: Indices
    columns: Indices
    features: Plane
    charges: Plane


def search(
    source: Analysis,
    box: Box,
    pages: Mapping[int, Analysis],
    *,
    limit: int = 100,
    threshold: float = DEFAULT_THRESHOLD,
) -> list[Spot]:
    """Where the writing in `box` on `source` occurs, best first. Its own place is among them."""
    query = source.features(_selected(source, box))
    pages = {number: page for number, page in pages.items() if len(page.spans)}
    if not pages or limit < 1:
        return []
    places = _shortlist(query, pages, max(_SHORTLIST, limit))
    if places is None:
        return []
    found = align(query, places.features, places.charges)
    for _ in range(2):
        found = align(_averaged(query, places, found), places.features, places.charges)
    scores = (1 - found.cost / (1.3 * _usual_cost(found))).clip(0, 1)
    spots = []
    for index in _apart(places, found, np.argsort(-scores, kind="stable"))[:limit]:
        if scores[index] >= threshold:
            number = int(places.page[index])
            start, end = places.columns[index, found.path[index, [0, -1]]]
            spots.append(Spot(number, _box(pages[number], start, end), float(scores[index])))
    return spots


def _selected(page: Analysis, box: Box) -> Indices:
    """The columns that a loosely drawn box means, with a little blank at each end."""
    x, y = page.centres.T
    inside = (box.x0 <= x) & (x <= box.x1) & (box.y0 <= y) & (y <= box.y1)
    central = inside * (page.gaps == 0) * (1.05 - np.abs(2 * y - box.y0 - box.y1) / max(box.height, 1))
    if not central.any():
        raise QueryError("the region holds no writing")
    first, stop = page.spans[np.add.reduceat(central, page.spans[:, 0]).argmax()]
    inked = first + np.flatnonzero(page.gaps[first:stop] < 2)
    pieces = np.split(inked, np.flatnonzero(np.diff(inked) > 1) + 1)
    # Of a piece that the box cuts, a little is the end of a neighbour, and most is the word's own.
    kept = [
        piece[inside[piece]]
        for piece in pieces
        if inside[piece].mean() > 0.5 or inside[piece].sum() > 3 * COLUMNS_PER_UNIT
    ]
    chosen = np.concatenate(kept) if kept else inked[inside[inked]]
    return np.arange(max(first, chosen[0] - _PADDING), min(stop, chosen[-1] + 1 + _PADDING))[:_LONGEST_QUERY]


def _shortlist(query: Plane, pages: Mapping[int, Analysis], count: int) -> _Places | None:
    # The query's own columns are its alphabet, so that only the pages suffer from quantising.
    symbols = (np.arange(len(query)) * min(len(query), CODES) // len(query)).astype(np.uint8)
    alphabet = (
        np.add.reduceat(query, np.unique(symbols, return_index=True)[1]) / np.bincount(symbols)[:, None]
    )
    edge_charges = np.round(_EDGE_CHARGES * _COST_SCALE).astype(int)
    max_cost = min(_COST_SCALE * len(query), 65_534)
    best = np.zeros((0, 5), np.int64)
    for number, page in pages.items():
        table = _COST_SCALE * distances(alphabet.astype(np.float32), page.codebooks[0].astype(np.float32))
        costs = Costs.warp(table.round().clip(0, 255).astype(np.uint8), 4, edge_charges)
        text = page.codes[0] | _EDGES[page.gaps] << EDGE_SHIFT
        hits = weighted_scan(symbols, text, page.spans, costs, max_cost, count)
        rows = [hits.cost, np.full(len(hits), number), (hits.start + hits.end) // 2, *page.spans[hits.span].T]
        best = np.vstack([best, np.column_stack(rows)])
        if len(best) >= count:
            best = best[np.argsort(best[:, 0], kind="stable")[:count]]
            max_cost = int(best[-1, 0])
    if not len(best):
        return None
    _, numbers, middle, first, stop = best[np.argsort(best[:, 1], kind="stable")].T
    reach = int(0.7 * len(query)) + 4
    columns = (middle[:, None] + np.arange(-reach, reach + 1)).clip(first[:, None], stop[:, None] - 1)
    parts = [(pages[number], columns[numbers == number]) for number in np.unique(numbers).tolist()]
    features = np.concatenate([page.features(at) for page, at in parts])
    charges = np.concatenate([_EDGE_CHARGES[_EDGES[page.gaps[at]]] for page, at in parts])
    return _Places(numbers, columns, features, charges)


def _apart(places: _Places, found: Alignments, order: Indices) -> list[int]:
    """Those of `order` that do not mostly cover an earlier one."""
    start, end = np.take_along_axis(places.columns, found.path[:, [0, -1]], axis=1).T
    covered = np.zeros(len(start), bool)
    kept = []
    for index in order.tolist():
        if not covered[index]:
            kept.append(index)
            shared = np.minimum(end, end[index]) - np.maximum(start, start[index])
            covered |= (places.page == places.page[index]) & (shared >= 0.3 * (end - start))
    return kept


def _averaged(query: Plane, places: _Places, found: Alignments) -> Plane:
    """The query with its closest matches laid over it, which evens out the accidents of one writing."""
    closest = np.array(_apart(places, found, np.argsort(found.cost))[:10])
    cost = found.cost[closest]
    weights = ((0.75 - cost / _usual_cost(found)) / 0.3).clip(0, 1)
    # In a regular hand even a look-alike is far below the usual cost, and would pull the query to itself.
    weights *= cost <= 2 * cost[:2].max()
    matched = places.features[closest[:, None], found.path[closest]]
    return np.asarray((0.3 * query + np.tensordot(weights, matched, 1)) / (0.3 + weights.sum()), np.float32)


def _usual_cost(found: Alignments) -> float:
    """What a near miss costs. On a few lines the shortlist holds far worse than near misses."""
    return float(np.clip(np.median(found.cost), *_USUAL_COSTS))


def _box(page: Analysis, start: int, end: int) -> Box:
    """With room for ascenders and descenders."""
    centres = page.centres[start : end + 1]
    points = np.vstack([centres + 2 * page.up, centres - 1.5 * page.up])
    return Box(*np.array([points.min(0), points.max(0)]).clip(0, page.size).round().ravel().tolist())
