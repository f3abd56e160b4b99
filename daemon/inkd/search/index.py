"""Every page's searchable form, and searches over them."""

import logging
import sys
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import cache
from itertools import count
from pathlib import Path
from pkgutil import resolve_name
from threading import Lock, RLock
from typing import TypeVar

from inkd.ink import Stroke
from inkd.recognition import Reading, version
from inkd.search import auto, blend, scoring, typed
from inkd.search.entry import Entry, Wishes, entry_version, index_page, original_key
from inkd.search.finder import Finder, Pages
from inkd.search.index_file import FAULTS, IndexFile
from inkd.search.kernel.shape import Traced
from inkd.search.methods import METHODS
from inkd.search.page_lattice import PageLattice, StoredLattice
from inkd.search.phrase import Phrase
from inkd.search.query import Hit, Query
from inkd.search.shelf import Shelf
from inkd.search.view import View

DEFAULT_THRESHOLDS = {name: method.threshold for name, method in METHODS.items()}
_TRIES = 3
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
        wishes: Callable[[int], Wishes] = lambda page: Wishes(),
    ) -> None:
        """`load` and `wishes` give what a page's entry is made from, so that it can be repaired."""
        self._path, self._load, self._wishes = folder / "shapes.sqlite", load, wishes
        self._file: IndexFile | None = None
        self._shelf, self._lattices = Shelf(), Shelf(relative=True)
        self._revisions: dict[int, int] = {}
        self._versions: dict[int, str] = {}
        self._stamps: dict[int, int] = {}
        """Unlike its revision, a page's stamp also changes when newer code puts the same ink."""
        self._puts = count(1)
        self._lock = RLock()
        self._finders: dict[str, Finder] = {}
        self._turns = {method.finder: Lock() for method in METHODS.values()}

    def revisions(self) -> dict[int, int]:
        with self._lock:
            self._opened()
            return {page: revision for page, revision in self._revisions.items() if page >= 0}

    def outdated(self) -> set[int]:
        """The pages that other models read. They stay searchable until they are put again."""
        with self._lock:
            current = entry_version(version())
            return {page for page in self.revisions() if self._versions.get(page) != current}

    def reading(self, page: int) -> Reading | None:
        """None if the page was never put, or the file has lost it."""
        return self._stored(page, IndexFile.reading)

    def read(self, page: int, revision: int, original: bool) -> tuple[View, Reading] | None:
        """The page before or after its corrections. None unless the file has that revision."""
        with self._lock:
            key = original_key(page) if original and original_key(page) in self._revisions else page
            if self._revisions.get(key) != revision:
                return None
            view, reading = self._stored(key, IndexFile.view), self.reading(key)
        return (view, reading) if view and reading else None

    def put(self, page: int, revision: int, entry: Entry) -> None:
        with self._lock:
            self._write(lambda file: file.put(page, revision, entry))
            self._shelve(page, revision, entry)
            if entry.original:
                self._shelve(original_key(page), revision, entry.original)
            else:
                self._unshelve(original_key(page))

    def drop(self, page: int) -> None:
        with self._lock:
            self._write(lambda file: file.drop(page))
            self._unshelve(page)
            self._unshelve(original_key(page))

    def search(
        self, query: Query, pages: Collection[int] | None, limit: int, deleted: bool = False
    ) -> list[Hit]:
        """In the corrected pages; with `deleted`, also in what their marks took out."""
        chosen = self._chosen(pages)
        hits = [view.with_ids(hit) for hit, view in self._find(query, chosen, limit)]
        if not deleted:
            return hits
        # The other pages take part, so that scores are measured against the same rivals.
        keys = {original_key(page) if original_key(page) in self._revisions else page for page in chosen}
        hits += [
            replace(view.with_ids(hit), page=original_key(hit.page), deleted=True)
            for hit, view in (self._find(query, keys, limit) if keys != chosen else ())
            if hit.page < 0 and not view.deleted.isdisjoint(view.ids(hit.strokes))
        ]
        return _one_a_place(hits)[:limit]

    def nearest_distances(self, pattern: auto.Pattern, pages: Collection[int] | None) -> list[float]:
        """What a watch needs to score its hits as a search would."""
        chosen = self._chosen(pages)
        suggested = auto.suggest(pattern, self._shelf, chosen, scoring.COHORT_DEPTH)
        ranked = auto.rank(pattern, suggested(), cache(self._ink))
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
            self._shelf, self._lattices = Shelf(), Shelf(relative=True)

    def _chosen(self, pages: Collection[int] | None) -> set[int]:
        with self._lock:
            self._opened()
            known = self._revisions.keys() if pages is None else filter(self._revisions.__contains__, pages)
            return {page for page in known if page >= 0}

    def _find(self, query: Query, keys: Collection[int], limit: int) -> list[tuple[Hit, View]]:
        """Hits that count strokes as their views do."""
        for _ in range(_TRIES):
            with self._lock:
                stamps = self._stamps.copy()
            hits = self._hits(query, keys, stamps, limit)
            with self._lock:
                views = {key: self._view(key) for key in {hit.page for hit in hits}}
                # A page with corrections counts its strokes anew whenever it changes.
                stale = {
                    key
                    for key, view in views.items()
                    if self._stamps.get(key) != stamps.get(key)
                    and (view.marks or original_key(key) in stamps)
                }
            if not stale:
                break
        return [(hit, views[hit.page]) for hit in hits if hit.page not in stale]

    def _hits(self, query: Query, keys: Collection[int], stamps: dict[int, int], limit: int) -> list[Hit]:
        lattice_of = cache(self._lattice)
        if finder := METHODS[query.method].finder:
            hits = self._by_finder(finder, query, {key: stamps[key] for key in keys if key in stamps}, limit)
        elif query.text is not None:
            return self._by_text(Phrase(query.text), keys, limit, threshold_of(query))
        else:
            source = blend.Source(self._shelf, self._lattices, cache(self._ink), lattice_of)
            hits = blend.search(query.ink, source, keys, limit)
        return [
            replace(hit, context=typed.context(lattice_of(hit.page).page.holding(hit.strokes), hit.strokes))
            for hit in hits
            if hit.score >= threshold_of(query)
        ]

    def _shelve(self, key: int, revision: int, entry: Entry) -> None:
        self._shelf.put(key, entry.codes)
        self._lattices.put(key, PageLattice(entry.reading.lines).arcs)
        self._revisions[key], self._versions[key] = revision, sys.intern(entry.version)
        self._stamps[key] = next(self._puts)

    def _unshelve(self, key: int) -> None:
        self._shelf.drop(key)
        self._lattices.drop(key)
        self._revisions.pop(key, None)
        self._versions.pop(key, None)
        self._stamps.pop(key, None)

    def _by_text(
        self, phrase: Phrase, pages: Collection[int] | None, limit: int, threshold: float
    ) -> list[Hit]:
        hits = typed.search(phrase, self._lattices, self._read_ink, pages, limit, threshold)
        if not hits and limit:
            phrase.check_script()
        return hits

    def _by_finder(self, name: str, query: Query, stamps: dict[int, int], limit: int) -> list[Hit]:
        with self._turns[name]:
            if name not in self._finders:
                self._finders[name] = resolve_name(name)(Pages(self._strokes, self._reading))
            return self._finders[name].search(query, stamps, limit)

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
            self._stamps = dict.fromkeys(self._revisions, 0)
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

    def _lattice(self, page: int) -> StoredLattice:
        return self._part(page, IndexFile.lattice, lambda entry: StoredLattice.of(entry.reading))

    def _view(self, page: int) -> View:
        return self._part(page, IndexFile.view, lambda entry: entry.view)

    def _strokes(self, key: int) -> Sequence[Stroke]:
        return self._view(key).strokes(self._load(_page_of(key)))

    def _read_ink(self, page: int) -> tuple[PageLattice, Traced]:
        with self._lock:  # so that both are of one revision
            return self._lattice(page), self._ink(page)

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
            whole = _page_of(page)
            entry = index_page(self._load(whole), None, self._wishes(whole))
            self._write(lambda file: file.put(whole, revision, entry))
            return made(entry if page == whole else entry.original or entry)


def _page_of(key: int) -> int:
    return max(key, original_key(key))


def _one_a_place(hits: Sequence[Hit]) -> list[Hit]:
    """Best first. A word that lost a letter may match both with it and without."""
    taken: set[tuple[int, int, bool]] = set()
    kept = []
    for hit in sorted(hits, key=lambda hit: -hit.score):
        if taken.isdisjoint((hit.page, n, not hit.deleted) for n in hit.strokes):
            taken.update((hit.page, n, hit.deleted) for n in hit.strokes)
            kept.append(hit)
    return kept
