"""Standing queries, told of each stroke as the pen lifts."""

from collections.abc import Collection, Sequence
from threading import Lock

from inkd.ink import Stroke
from inkd.search.blend import Example
from inkd.search.freeman import Grid
from inkd.search.grid_search import GridPattern, same_place
from inkd.search.grid_watch import GridWatch, GridWatches
from inkd.search.index import Index, threshold_of
from inkd.search.query import Hit, Query
from inkd.search.shape_watch import ShapeWatch, ShapeWatches

_RECALLED_STROKES = 24
"""How far back the watches read on turning to another page, for a word that was left unfinished."""


class Watches:
    """Safe to share between threads. The cost of a stroke does not grow with its page."""

    def __init__(self, index: Index) -> None:
        self._index = index
        self._shapes = ShapeWatches()
        self._grids: dict[Grid, GridWatches] = {}
        self._next: tuple[int, int] | None = None
        self._latest: dict[int, Hit] = {}
        self._lock = Lock()

    def add(self, watch: int, query: Query, pages: Collection[int] | None = None) -> None:
        """`pages` are those that the watch's scores are measured against."""
        query.check_watchable()
        threshold = threshold_of(query)
        if query.method == "auto":
            example = Example(query.ink)  # Reading it loads the models, so that no pen-up waits for them.
            nearest = self._index.nearest_distances(example.pattern, pages)
            with self._lock:
                self._shapes.add(ShapeWatch(watch, example, threshold, nearest), len(query.ink))
                self._next = None
        else:
            codes = GridPattern(query)
            with self._lock:
                group = self._grids.setdefault(codes.grid, GridWatches(codes.grid))
                group.add(GridWatch(watch, codes, threshold), len(query.ink))
                self._next = None

    def remove(self, watch: int) -> None:
        with self._lock:
            for group in self._groups():
                group.remove(watch)
            self._grids = {grid: group for grid, group in self._grids.items() if len(group)}
            self._latest.pop(watch, None)

    def forget(self, page: int) -> None:
        """For a page whose strokes have been renumbered or removed."""
        with self._lock:
            self._next = None
            self._latest = {watch: hit for watch, hit in self._latest.items() if hit.page != page}

    def feed(self, page: int, strokes: Sequence[Stroke], first_new: int) -> list[tuple[int, Hit]]:
        """The hits that end in `strokes[first_new:]`, each with its watch. One place gives one hit."""
        found = []
        for stroke_id in range(first_new, len(strokes)):
            with self._lock:
                if self._next != (page, stroke_id):
                    self._turn_to(page, strokes, stroke_id)
                for group in self._groups():
                    for watch, hit in group.advance(page, strokes[stroke_id], stroke_id, report=True):
                        if watch not in self._latest or not same_place(hit, self._latest[watch]):
                            self._latest[watch] = hit
                            found.append((watch, hit))
                self._next = (page, stroke_id + 1)
        return found

    def _groups(self) -> list[ShapeWatches | GridWatches]:
        groups: list[ShapeWatches | GridWatches] = [self._shapes, *self._grids.values()]
        return [group for group in groups if len(group)]

    def _turn_to(self, page: int, strokes: Sequence[Stroke], stroke_id: int) -> None:
        for group in self._groups():
            group.restart()
            for earlier in range(max(0, stroke_id - _RECALLED_STROKES), stroke_id):
                group.advance(page, strokes[earlier], earlier, report=False)
