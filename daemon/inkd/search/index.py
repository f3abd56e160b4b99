"""Every page's searchable form, and searches over them."""

import logging
from collections.abc import Callable, Collection, Sequence
from functools import cache, lru_cache, partial
from pathlib import Path
from threading import Lock, RLock

from inkd.ink import Stroke
from inkd.search import auto, grid_search, scoring
from inkd.search.auto import Entry
from inkd.search.grid_search import GridIndex, GridPattern
from inkd.search.index_file import FAULTS, IndexFile
from inkd.search.kernel.shape import Traced
from inkd.search.query import Hit, Query
from inkd.search.shelf import Shelf

DEFAULT_THRESHOLDS = {"auto": scoring.DEFAULT_THRESHOLD, **grid_search.DEFAULT_THRESHOLDS}
_GRIDS_KEPT = 2

log = logging.getLogger(__name__)


def index_page(strokes: Sequence[Stroke]) -> Entry:
    return auto.encode(strokes)


def threshold_of(query: Query) -> float:
    return DEFAULT_THRESHOLDS[query.method] if query.threshold is None else query.threshold


class Index:
    """Safe to share between threads. It reads its file on first use, so that capture need not wait."""

    def __init__(self, folder: Path, load: Callable[[int], Sequence[Stroke]]) -> None:
        self._path, self._load = folder / "shapes.sqlite", load
        self._file: IndexFile | None = None
        self._shelf = Shelf()
        self._revisions: dict[int, int] = {}
        self._lock, self._grid_lock = RLock(), Lock()
        self._grid_index = lru_cache(_GRIDS_KEPT)(partial(GridIndex, load=load))

    def revisions(self) -> dict[int, int]:
        with self._lock:
            self._opened()
            return dict(self._revisions)

    def put(self, page: int, revision: int, entry: Entry) -> None:
        with self._lock:
            self._write(lambda file: file.put(page, revision, entry))
            self._shelf.put(page, entry.codes)
            self._revisions[page] = revision

    def drop(self, page: int) -> None:
        with self._lock:
            self._write(lambda file: file.drop(page))
            self._shelf.drop(page)
            self._revisions.pop(page, None)

    def search(self, query: Query, pages: Collection[int] | None, limit: int) -> list[Hit]:
        revisions = self.revisions()
        if query.method == "auto":
            hits = auto.search(auto.Pattern(query.ink), self._shelf, self._ink, pages, limit)
        else:
            pattern = GridPattern(query)
            if pages is not None:
                revisions = {page: revisions[page] for page in pages if page in revisions}
            with self._grid_lock:
                hits = self._grid_index(pattern.grid).search(pattern, revisions, limit)
        return [hit for hit in hits if hit.score >= threshold_of(query)]

    def nearest_distances(self, pattern: auto.Pattern, pages: Collection[int] | None) -> list[float]:
        """What a watch needs to score its hits as a search would."""
        self.revisions()
        ranked = auto.rank(pattern, self._shelf, cache(self._ink), pages, scoring.COHORT_DEPTH)
        return [place.distance for place, _ in ranked[: scoring.COHORT_DEPTH]]

    def check(self) -> str | None:
        """What was wrong with the file, if anything. Searches refill it as they go, and a restart in full."""
        with self._lock:
            file = self._opened()
            try:
                file.check()
            except FAULTS as error:
                file.erase()
                return str(error)
        return None

    def close(self) -> None:
        with self._lock:
            if self._file:
                self._file.close()

    def _opened(self) -> IndexFile:
        if self._file is None:
            self._file = file = IndexFile(self._path)
            try:
                self._shelf = Shelf(2 * file.code_count())
                for page, revision, codes in file.all_codes():
                    self._shelf.put(page, codes)
                    self._revisions[page] = revision
            except FAULTS as error:
                log.warning("rebuilding the search index: %s", error)
                file.erase()
                self._shelf, self._revisions = Shelf(), {}
        return self._file

    def _write(self, change: Callable[[IndexFile], None]) -> None:
        """Searches go on without the file: `_ink` encodes what it lacks, and a restart refills it."""
        file = self._opened()
        try:
            change(file)
        except FAULTS as error:
            log.warning("discarding the search index's file: %s", error)
            file.erase()

    def _ink(self, page: int) -> Traced:
        with self._lock:
            try:
                ink = self._opened().ink(page)
            except FAULTS as error:
                log.warning("repairing the search index: %s", error)
                ink = None
            if ink is None:
                revision = self._revisions.get(page)
                entry = index_page([] if revision is None else self._load(page))
                if revision is not None:
                    self._write(lambda file: file.put(page, revision, entry))
                ink = entry.ink
            return ink
