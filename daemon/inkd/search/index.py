"""Every page's searchable form, and searches over them."""

import logging
import sys
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial
from pathlib import Path
from threading import Lock, RLock
from typing import TypeVar

from inkd.ink import Stroke
from inkd.recognition import Fix, Reading, version
from inkd.search import auto, blend, grid_search, scoring, typed
from inkd.search.entry import Entry, index_page
from inkd.search.grid_search import GridIndex, GridPattern
from inkd.search.index_file import FAULTS, IndexFile
from inkd.search.kernel.shape import Traced
from inkd.search.page_lattice import PageLattice
from inkd.search.phrase import Phrase
from inkd.search.query import Hit, Query
from inkd.search.shelf import Shelf

DEFAULT_THRESHOLDS = {"auto": scoring.DEFAULT_THRESHOLD, **grid_search.DEFAULT_THRESHOLDS}
_GRIDS_KEPT = 2
_Part = TypeVar("_Part")

log = logging.getLogger(__name__)


def threshold_of(query: Query) -> float:
    return DEFAULT_THRESHOLDS[query.method] if query.threshold is None else query.threshold


class Index:
    """Safe to share between threads. It reads its file on first use, so that capture need not wait."""

    def __init__(
        self,
        folder: Path,
        load: Callable[[int], Sequence[Stroke]],
        fixes: Callable[[int], Sequence[Fix]] = lambda page: (),
    ) -> None:
        """`load` and `fixes` give a page's strokes and corrections, from which its entry is repaired."""
        self._path, self._load, self._fixes = folder / "shapes.sqlite", load, fixes
        self._file: IndexFile | None = None
        self._shelf, self._lattices = Shelf(), Shelf(relative=True)
        self._revisions: dict[int, int] = {}
        self._versions: dict[int, str] = {}
        self._lock, self._grid_lock = RLock(), Lock()
        self._grid_index = lru_cache(_GRIDS_KEPT)(partial(GridIndex, load=load))

    def revisions(self) -> dict[int, int]:
        with self._lock:
            self._opened()
            return dict(self._revisions)

    def outdated(self) -> set[int]:
        """The pages that other models read. They stay searchable until they are put again."""
        with self._lock:
            self._opened()
            current = version()
            return {page for page in self._revisions if self._versions.get(page) != current}

    def reading(self, page: int) -> Reading | None:
        """None if the page was never put, or the file has lost it."""
        return self._stored(page, IndexFile.reading)

    def put(self, page: int, revision: int, entry: Entry) -> None:
        with self._lock:
            self._write(lambda file: file.put(page, revision, entry))
            self._shelf.put(page, entry.codes)
            self._lattices.put(page, PageLattice(entry.reading.lines).arcs)
            self._revisions[page], self._versions[page] = revision, sys.intern(entry.reading.version)

    def drop(self, page: int) -> None:
        with self._lock:
            self._write(lambda file: file.drop(page))
            self._shelf.drop(page)
            self._lattices.drop(page)
            self._revisions.pop(page, None)
            self._versions.pop(page, None)

    def search(self, query: Query, pages: Collection[int] | None, limit: int) -> list[Hit]:
        revisions = self.revisions()
        if query.text is not None:
            return self._by_text(Phrase(query.text), pages, limit, threshold_of(query))
        if query.method == "auto":
            hits = self._by_ink(query.ink, pages, limit)
        else:
            pattern = GridPattern(query)
            if pages is not None:
                revisions = {page: revisions[page] for page in pages if page in revisions}
            with self._grid_lock:
                hits = self._grid_index(pattern.grid).search(pattern, revisions, limit)
        reading_of = cache(self._reading)
        return [
            replace(hit, context=typed.context(reading_of(hit.page).lines, hit.strokes))
            for hit in hits
            if hit.score >= threshold_of(query)
        ]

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

    def _by_text(
        self, phrase: Phrase, pages: Collection[int] | None, limit: int, threshold: float
    ) -> list[Hit]:
        hits = typed.search(phrase, self._lattices, self._read_ink, pages, limit, threshold)
        if not hits and limit:
            phrase.check_script()
        return hits

    def _by_ink(self, ink: Sequence[Stroke], pages: Collection[int] | None, limit: int) -> list[Hit]:
        source = blend.Source(self._shelf, self._lattices, cache(self._ink), self._reading)
        return blend.search(blend.Example(ink), source, pages, limit)

    def _opened(self) -> IndexFile:
        if self._file is None:
            self._file = file = IndexFile(self._path)
            try:
                self._shelf = Shelf(2 * file.code_count())
                for page, revision, codes in file.all_codes():
                    self._shelf.put(page, codes)
                    self._revisions[page] = revision
                self._lattices = Shelf(2 * file.lattice_bytes(), relative=True)
                for page, read_by, arcs in file.all_lattices():
                    self._lattices.put(page, arcs)
                    self._versions[page] = sys.intern(read_by)
            except FAULTS as error:
                log.warning("rebuilding the search index: %s", error)
                file.erase()
                self._shelf, self._lattices = Shelf(), Shelf(relative=True)
                self._revisions, self._versions = {}, {}
        return self._file

    def _write(self, change: Callable[[IndexFile], None]) -> None:
        """Searches go on without the file: `_part` makes what it lacks, and a restart refills it."""
        file = self._opened()
        try:
            change(file)
        except FAULTS as error:
            log.warning("discarding the search index's file: %s", error)
            file.erase()

    def _ink(self, page: int) -> Traced:
        return self._part(page, IndexFile.ink, lambda entry: entry.ink)

    def _reading(self, page: int) -> Reading:
        return self._part(page, IndexFile.reading, lambda entry: entry.reading)

    def _read_ink(self, page: int) -> tuple[Reading, Traced]:
        with self._lock:  # so that both are of one revision
            return self._reading(page), self._ink(page)

    def _stored(self, page: int, stored: Callable[[IndexFile, int], _Part | None]) -> _Part | None:
        with self._lock:
            try:
                return stored(self._opened(), page)
            except FAULTS as error:
                log.warning("repairing the search index: %s", error)
                return None

    def _part(
        self, page: int, stored: Callable[[IndexFile, int], _Part | None], made: Callable[[Entry], _Part]
    ) -> _Part:
        """A part of the page's entry: from the file, or else made again."""
        with self._lock:
            if (part := self._stored(page, stored)) is not None:
                return part
            revision = self._revisions.get(page)
            if revision is None:
                return made(index_page([]))
            entry = index_page(self._load(page), None, self._fixes(page))
            self._write(lambda file: file.put(page, revision, entry))
            return made(entry)
