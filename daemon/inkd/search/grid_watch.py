"""Watches of the Freeman methods, for one grid."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from inkd.ink import Stroke
from inkd.search.freeman import Grid
from inkd.search.grid_search import COMBINED_SLACK, GridPattern
from inkd.search.kernel import UnitBank
from inkd.search.query import Hit

_WINDOW_STROKES = 64


class GridWatch(NamedTuple):
    id: int
    pattern: GridPattern
    threshold: float


class GridWatches:
    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._bank = UnitBank()
        self._watches: dict[int, GridWatch] = {}
        self._keep = _WINDOW_STROKES
        self._strokes: list[Stroke] = []
        self._bounds = [0]

    def __len__(self) -> int:
        return len(self._watches)

    def add(self, watch: GridWatch, stroke_count: int) -> None:
        codes = watch.pattern.codes
        self._watches[self._bank.add(codes, int((1 - watch.threshold + COMBINED_SLACK) * len(codes)))] = watch
        self._keep = max(self._keep, 4 * stroke_count)

    def remove(self, watch: int) -> None:
        for slot in [slot for slot, other in self._watches.items() if other.id == watch]:
            self._bank.remove(slot)
            del self._watches[slot]

    def restart(self) -> None:
        self._bank.reset()
        self._strokes, self._bounds = [], [0]

    def advance(self, page: int, stroke: Stroke, stroke_id: int, *, report: bool) -> list[tuple[int, Hit]]:
        codes = self._grid.codes(stroke)
        self._strokes = [*self._strokes[-self._keep :], stroke]
        self._bounds = [*self._bounds[-self._keep - 1 :], self._bounds[-1] + len(codes)]
        settled = self._bank.feed(codes)
        if not report:
            return []
        first_id, bounds = stroke_id + 1 - len(self._strokes), np.array(self._bounds)
        found = []
        for matches in (settled, self._bank.peek()):
            for slot, start, end, cost in zip(
                matches.slot, matches.start, matches.end, matches.cost, strict=True
            ):
                # A match that ended in an earlier stroke was judged at that stroke's pen-up.
                if end <= bounds[-2]:
                    continue
                watch = self._watches[slot]
                hit = watch.pattern.hit(page, self._strokes, bounds, max(start, bounds[0]), end, int(cost))
                if hit.score >= watch.threshold:
                    found.append((watch.id, replace(hit, strokes=[first_id + i for i in hit.strokes])))
        return found
