"""Keeps what is derived from pages in step with their ink, and sends the `page` events."""

import logging
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache, partial

from inkd.recognition import Reading
from inkd.search import Entry, Index, View, index_page
from inkd.service import jobs
from inkd.service.annotations import index_key, is_annotation_key
from inkd.service.backlog import Backlog
from inkd.service.journal import Journal
from inkd.service.library import Library, Snapshot
from inkd.service.right_of_way import GivingWay
from inkd.service.worker import Abandoned, RestingWorker, Worker, WorkerError
from inkd.store import Annotation

log = logging.getLogger(__name__)

_NICENESS = 10
# Longer than a writer's pause for thought, since a new worker must load the models again.
_IDLE_SECONDS = 300
_EXCERPT_LENGTH = 200
_SURVEYED_AT_ONCE = 200


class Processor:
    def __init__(self, library: Library, journal: Journal, index: Index, backlog: Backlog) -> None:
        self._library, self._journal, self._index, self._backlog = library, journal, index, backlog
        self._worker = RestingWorker(Worker(_NICENESS), _IDLE_SECONDS)
        # Unlike a lock it serves in turn, so a request gets in between the pages of an import.
        self._turns = ThreadPoolExecutor(1, "indexer")
        self._revisions: dict[int, int] = {}
        self._outdated: set[int] = set()
        self._excerpt = lru_cache(512)(self._read_excerpt)
        self._thread = threading.Thread(target=self._run, name="processor", daemon=True)

    def start(self) -> None:
        """The index of a large library is read in the background, ahead of all other turns."""
        self._backlog.begin_survey()
        survey = self._turns.submit(self._survey)
        self._thread.start()
        if len(self._library.pages()) <= _SURVEYED_AT_ONCE:
            survey.result()

    def _survey(self) -> None:
        try:
            self._schedule_stale()
        except Exception:
            log.exception("the index cannot be compared with the pages, so searches may miss some")
        finally:
            self._backlog.end_survey()

    def _schedule_stale(self) -> None:
        self._revisions, self._outdated = dict(self._index.revisions()), set(self._index.outdated())
        wanted = {info.page: self._library.revision(info) for info in self._library.pages() if not info.scan}
        annotations = self._library.annotations
        wanted |= {index_key(a): a.revision for a in annotations.all() if self._is_searchable(a)}
        for key in sorted(wanted.keys() | self._revisions.keys(), reverse=True):
            annotation = annotations.indexed_as(key)
            page = annotation.page if annotation else key
            if annotation is None and is_annotation_key(key):  # A restore or a recovery took it.
                self._drop(key)
            elif wanted.get(key) != self._revisions.get(key):
                self._backlog.add_imported(page)
            elif key in self._outdated:
                self._backlog.add_outdated(page)

    def give_up(self) -> None:
        """Lets go of all who wait for a page. The next start takes up what is left."""
        self._backlog.close()
        self._worker.abandon()

    def stop(self) -> None:
        self.give_up()
        self._thread.join()
        self._turns.shutdown()
        self._worker.close()

    def read(self, page: int, original: bool = False) -> tuple[Snapshot, View, Reading | None]:
        """The page as it is now, with a view of it and its reading. Ink that defeats the worker has none."""
        snapshot = self._library.snapshot(page)
        if stored := self._index.read(page, snapshot.revision, original):
            return snapshot, *stored
        try:
            return self._turns.submit(self._refresh, page, original).result()
        except WorkerError as error:
            log.error("page %d cannot be read: %s", page, error)
            return snapshot, View(), None

    def excerpt(self, page: int) -> str:
        """How the page's text begins, as it was last read. It does not wait for a reading."""
        revision = self._revisions.get(page)
        return "" if revision is None else self._excerpt(page, revision, page in self._outdated)

    def _read_excerpt(self, page: int, _revision: int, _outdated: bool) -> str:
        reading = self._index.reading(page)
        return "".join(line.text for line in reading.lines)[:_EXCERPT_LENGTH] if reading else ""

    def _run(self) -> None:
        for page in self._backlog:
            try:
                self._turns.submit(self._process, page).result()
            except Abandoned:
                continue  # The backlog ends, once it has released this page's waiters.
            except Exception as error:
                log.error("page %d cannot be processed, so searches may miss it: %s", page, error)

    def _process(self, page: int) -> None:
        for annotation in self._library.annotations.on(page, binned=None):
            self._process_annotation(annotation)
        info = self._library.find(page)
        if info is None or info.binned:
            self._drop(page)
            self._journal.publish("page", {"page": page, "removed": True})
            return
        if not info.scan and not self._is_current(page, self._library.revision(info)):
            self._refresh(page)
        self._journal.publish("page", {"page": page})

    def _process_annotation(self, annotation: Annotation) -> None:
        key = index_key(annotation)
        if not self._is_searchable(annotation):
            self._drop(key)
        elif not self._is_current(key, annotation.revision):
            unit = self._library.info(annotation.page).unit
            job = partial(jobs.index_annotation, annotation, unit, self._index.reading(key))
            try:
                entry = self._worker.call(job)
            except Abandoned:
                raise
            except WorkerError as error:
                log.error("annotation %d cannot be read: %s", annotation.annotation, error)
            else:
                self._put(key, annotation.revision, entry)

    def _is_searchable(self, annotation: Annotation) -> bool:
        info = self._library.find(annotation.page)
        return bool((annotation.ink or annotation.text) and info and not (info.binned or annotation.binned))

    def _put(self, key: int, revision: int, entry: Entry) -> None:
        self._index.put(key, revision, entry)
        self._revisions[key] = revision
        self._outdated.discard(key)

    def _drop(self, key: int) -> None:
        if self._revisions.pop(key, None) is not None:
            self._index.drop(key)

    def _is_current(self, page: int, revision: int) -> bool:
        return self._revisions.get(page) == revision and page not in self._outdated

    def _refresh(self, page: int, original: bool = False) -> tuple[Snapshot, View, Reading]:
        snapshot = self._library.snapshot(page)
        revision = snapshot.revision
        if self._is_current(page, revision) and (stored := self._index.read(page, revision, original)):
            return snapshot, *stored
        wishes = jobs.wishes_of(snapshot.edits, snapshot.settings)
        job = partial(index_page, GivingWay(snapshot.strokes), self._index.reading(page), wishes)
        entry = self._worker.call(job)
        if not snapshot.info.binned:
            self._put(page, revision, entry)
        wanted = entry.original if original and entry.original else entry
        return snapshot, wanted.view, wanted.reading
