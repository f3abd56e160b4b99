"""Typed watches: reads pages while they are being written, and tells of each place once."""

import logging
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from inkd.recognition import Reading
from inkd.search import Hit, Index, Query
from inkd.service import jobs
from inkd.service.backlog import PAUSE_SECONDS
from inkd.service.library import Library, Snapshot
from inkd.service.right_of_way import GivingWay
from inkd.service.sightings import Sightings
from inkd.service.worker import Worker

log = logging.getLogger(__name__)

# While the pen goes on, its page is read this long after the first stroke that was not read yet.
GLANCE_SECONDS = 0.4
_PAGES_RECALLED = 8
_NICENESS = 5
_AWAITED = 0.0


@dataclass
class _Watched:
    sightings: Sightings = field(default_factory=Sightings)
    reading: Reading | None = None
    due: float | None = None
    pause: float = 0.0
    """When the writing will count as paused."""


class Lookout:
    """It has a worker of its own, so that no import holds it up; without watches it does nothing."""

    def __init__(self, library: Library, index: Index, on_hit: Callable[[int, Hit], None]) -> None:
        self.settle: Callable[[int], None] = lambda page: None
        """Decides which page the strokes on trial belong to."""
        self._library, self._index, self._on_hit = library, index, on_hit
        self._queries: Mapping[int, Query] = {}
        self._pages: dict[int, _Watched] = {}
        self._work = threading.Condition()
        self._looking: int | None = None
        self._looks = 0
        self._warm = self._stopping = False
        self._worker = Worker(_NICENESS)
        self._thread = threading.Thread(target=self._run, name="lookout", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        """What was written is still read, for nothing fires after a restart."""
        self.flush()
        with self._work:
            self._stopping = True
            self._work.notify_all()
        self._thread.join()

    def add(self, watch: int, query: Query) -> None:
        with self._work:
            self._queries = {**self._queries, watch: query}
            self._work.notify_all()

    def remove(self, watch: int) -> None:
        with self._work:
            self._queries = {number: query for number, query in self._queries.items() if number != watch}
            self._work.notify_all()

    def written(self, page: int, ids: range) -> None:
        with self._work:
            if self._queries:
                watched = self._pages.setdefault(page, _Watched())
                watched.sightings.written(ids, max(self._queries))
                watched.pause = time.monotonic() + PAUSE_SECONDS
                self._look_within(watched, GLANCE_SECONDS)

    def moved(self, page: int, ids: range, to: int, first: int) -> None:
        with self._work:
            if source := self._pages.get(page):
                target = self._pages.get(to, _Watched())
                both = source.sightings.moved(ids, target.sightings, first)
                # New objects, so that a look that is under way can tell that its ids are stale.
                for number, sightings in zip((page, to), both, strict=True):
                    self._pages[number] = _Watched(sightings, pause=source.pause)
                    self._look_within(self._pages[number], 0)

    def flush(self) -> None:
        """Until the hits in the ink so far are told. Its last word counts as finished."""
        with self._work:
            for page, watched in self._pages.items():
                if watched.due is not None or page == self._looking:
                    watched.due, watched.pause = _AWAITED, min(watched.pause, time.monotonic())
                    self._work.notify_all()
            self._work.wait_for(lambda: all(watched.due != _AWAITED for watched in self._pages.values()))
            last = self._looks
            self._work.wait_for(lambda: self._looking is None or self._looks > last)

    def _look_within(self, watched: _Watched, seconds: float) -> None:
        due = time.monotonic() + seconds
        if watched.due is None or due < watched.due:
            watched.due = due
            self._work.notify_all()

    def _run(self) -> None:
        while not self._stopping:
            try:
                self._step()
            except Exception as error:
                log.error("the typed watches may have missed a word: %s", error)
        self._worker.close()

    def _step(self) -> None:
        with self._work:
            self._looking = None
            self._work.notify_all()
            while (page := self._next()) is None:
                if self._stopping:
                    return
                if bool(self._queries) != self._warm:
                    break
                dues = [watched.due for watched in self._pages.values() if watched.due is not None]
                self._work.wait(min(dues) - time.monotonic() if dues else None)
            else:
                self._pages[page].due, self._looking, self._looks = None, page, self._looks + 1
        if page is not None:
            self._look(page)
        elif self._warm:
            self._warm = False
            self._worker.close()
        else:
            self._warm = True
            self._worker.call(jobs.load_models)

    def _next(self) -> int | None:
        """Of the pages that are due, the one written last, so that a download does not hold up a pen."""
        now = time.monotonic()
        by_age = sorted(self._pages, key=lambda page: self._pages[page].pause)
        for page in by_age[:-_PAGES_RECALLED]:
            if self._pages[page].due is None:
                del self._pages[page]
        due = (
            p for p in reversed(by_age) if (w := self._pages.get(p)) and w.due is not None and w.due <= now
        )
        return next(due, None)

    def _look(self, page: int) -> None:
        watched, queries = self._pages[page], self._queries
        if (info := self._library.find(page)) is None or info.binned:
            return
        snapshot = self._library.snapshot(page)
        wishes = jobs.wishes_of(snapshot.edits, snapshot.settings)
        paused = time.monotonic() >= watched.pause
        if (first := self._library.withheld(page)) is not None:
            # These may be on a new sheet, where the old ink beneath them is not. A hit forces the verdict.
            alone = wishes._replace(fixes=(), rejected=())
            _, found = self._worker.call(jobs.watch, page, snapshot.strokes[first:], None, alone, queries)
            if found:
                self.settle(page)
        previous = watched.reading or self._index.reading(page)
        watched.reading, found = self._worker.call(
            jobs.watch, page, GivingWay(snapshot.strokes), previous, wishes, queries
        )
        self._tell(watched, snapshot, found, paused)

    def _tell(
        self, watched: _Watched, snapshot: Snapshot, found: Sequence[tuple[int, Hit]], paused: bool
    ) -> None:
        page, strokes = snapshot.info.page, snapshot.strokes
        with self._library.together(), self._work:
            if self._pages.get(page) is not watched:
                return
            on_trial = self._library.withheld(page)
            # Until the pen pauses or moves on, "cat" may yet become "category".
            finished = len(strokes) if paused else len(strokes) - 1
            for watch, hit in sorted(found, key=lambda each: min(each[1].strokes)):
                if not watched.sightings.is_new(watch, hit.strokes, strokes):
                    continue
                if max(hit.strokes) < (finished if on_trial is None else min(finished, on_trial)):
                    watched.sightings.told(watch, hit.strokes)
                    self._on_hit(watch, hit)
                else:
                    delay = watched.pause - time.monotonic()
                    self._look_within(watched, GLANCE_SECONDS if paused else delay)
