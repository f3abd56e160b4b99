"""The methods `square`, `triangular` and `combined`: unit-cost edit distance over Freeman codes."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial

import numpy as np

from inkd.ink import Box, Stroke
from inkd.search.finder import Pages
from inkd.search.freeman import SQUARE, TRIANGULAR, Grid, freeman_codes
from inkd.search.kernel import MAX_QUERY, unit_scan
from inkd.search.kernel.binding import Integers
from inkd.search.query import Hit, Query, QueryError
from inkd.search.shelf import Shelf

_GRIDS_KEPT = 2
COMBINED_SLACK = 0.05
"""How far under the threshold the square grid may score, if the triangular one makes up for it."""


class GridPattern:
    """`combined` finds places on the square grid, and scores them by the mean of both grids."""

    def __init__(self, query: Query) -> None:
        grid = TRIANGULAR if query.method == "triangular" else SQUARE
        self.grid = replace(grid, width=query.grid or grid.width)
        self.codes = freeman_codes(query.ink, self.grid)
        self._second_grid = replace(self.grid, triangular=True)
        self._second_codes = (
            freeman_codes(query.ink, self._second_grid) if query.method == "combined" else None
        )
        for codes in (self.codes, self._second_codes):
            if codes is not None and not 1 <= len(codes) <= MAX_QUERY:
                raise QueryError(
                    f"the query makes {len(codes):,} codes on a grid of {self.grid.width} mm; "
                    f"it must make 1 to {MAX_QUERY:,}"
                )

    def hit(
        self, page: int, strokes: Sequence[Stroke], bounds: Integers, start: int, end: int, cost: int
    ) -> Hit:
        """Stroke i has the codes from `bounds[i]` up to `bounds[i + 1]`."""
        first, last = np.searchsorted(bounds, [start, end - 1], "right") - 1
        spanned = [strokes[i] for i in range(first, last + 1)]
        edges = bounds[first : last + 2]
        inside = np.diff(edges.clip(start, end))
        mostly = np.flatnonzero(2 * inside > np.diff(edges))
        nodes = np.concatenate([self.grid.nodes(stroke) for stroke in spanned])
        path = self.grid.millimetres(nodes[start - edges[0] : end - edges[0]]).round(3)
        return Hit(
            page,
            (first + (mostly if len(mostly) else inside.argmax(0, keepdims=True))).tolist(),
            Box(*path.min(0).tolist(), *path.max(0).tolist()),
            self._score(cost, spanned),
        )

    def _score(self, cost: int, spanned: Sequence[Stroke]) -> float:
        edits = cost / len(self.codes)
        if (codes := self._second_codes) is not None:
            text = freeman_codes(spanned, self._second_grid)
            second = unit_scan(codes, text, [(0, len(text))], len(codes), 1).cost
            edits = (edits + int(second.min(initial=len(codes))) / len(codes)) / 2
        return 1 - edits


class GridIndex:
    """Pages as codes on one grid, kept in memory from the first search that needs them."""

    def __init__(self, grid: Grid, load: Callable[[int], Sequence[Stroke]]) -> None:
        self._grid, self._load = grid, load
        self._shelf = Shelf()
        self._bounds: dict[int, Integers] = {}
        self._revisions: dict[int, int] = {}

    def search(self, pattern: GridPattern, revisions: dict[int, int], limit: int) -> list[Hit]:
        """Searches these revisions of these pages."""
        load = cache(self._load)
        self._encode(page for page, revision in revisions.items() if self._revisions.get(page) != revision)
        self._revisions.update(revisions)
        count = limit + limit // 2 + 10
        scan = partial(unit_scan, pattern.codes, max_cost=len(pattern.codes), limit=count)
        hits = [
            pattern.hit(page, load(page), self._bounds[page], start, end, cost)
            for cost, page, start, end in self._shelf.scan(revisions.keys(), scan, count)
            if len(load(page)) >= len(self._bounds[page]) - 1  # unless it has just been split
        ]
        return apart(sorted(hits, key=lambda hit: -hit.score), limit)

    def _encode(self, pages: Iterable[int]) -> None:
        for page in pages:
            codes = [self._grid.codes(stroke) for stroke in self._load(page)]
            self._bounds[page] = np.cumsum([0, *map(len, codes)])
            self._shelf.put(page, np.concatenate([np.empty(0, np.uint8), *codes]))


class GridFinder:
    def __init__(self, pages: Pages) -> None:
        self._index = lru_cache(_GRIDS_KEPT)(partial(GridIndex, load=pages.strokes))

    def search(self, query: Query, stamps: dict[int, int], limit: int) -> list[Hit]:
        pattern = GridPattern(query)
        return self._index(pattern.grid).search(pattern, stamps, limit)


def same_place(hit: Hit, other: Hit) -> bool:
    return (
        hit.page == other.page
        and not set(hit.strokes).isdisjoint(other.strokes)
        and hit.box.touches(other.box)
    )


def apart(ranked: Iterable[Hit], limit: int) -> list[Hit]:
    """The first hit at each of the first `limit` places."""
    taken: dict[int, list[Hit]] = {}
    kept: list[Hit] = []
    for hit in ranked:
        if len(kept) == limit:
            break
        others = taken.setdefault(hit.page, [])
        if not any(same_place(hit, other) for other in others):
            others.append(hit)
            kept.append(hit)
    return kept
