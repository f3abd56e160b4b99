"""The named watches: stored, matched against new ink, and told to subscribers."""

import logging
import threading
from collections.abc import Sequence
from typing import Any

from inkd.ink import Stroke
from inkd.search import Hit, Index, Query, TypedWatch, Watches
from inkd.service.errors import Code, RequestError, quoted
from inkd.service.journal import Journal
from inkd.service.library import Library
from inkd.service.lookout import Lookout
from inkd.store import Store, StoredWatch

log = logging.getLogger(__name__)

MAX_WATCHES = 2000
_RIVAL_PAGES = 100
"""A watch takes its scale of scores from so many of the latest pages, at a cost that no library raises."""


class Watchlist:
    def __init__(self, store: Store, library: Library, journal: Journal, index: Index) -> None:
        self._store, self._library, self._journal = store, library, journal
        self._matcher = Watches(index)
        self._editing = threading.Lock()
        self._watches = store.watches()
        self.lookout = Lookout(library, index, self._tell)
        for number, watch in self._watches.items():
            if watch.text is not None:
                self.lookout.add(number, _query(watch))
        self._stopping = False
        self._arming = threading.Thread(target=self._arm_stored, name="watch loader", daemon=True)

    def start(self) -> None:
        """Bring the stored ink watches into play in the background: each calibrates against the index."""
        self._arming.start()
        self.lookout.start()

    def wait_until_armed(self) -> None:
        self._arming.join()

    def stop(self) -> None:
        self._stopping = True
        self._arming.join()
        self.lookout.stop()

    def all(self) -> dict[int, StoredWatch]:
        return self._watches.copy()

    def add(self, watch: StoredWatch) -> int:
        query = _query(watch)
        query.check_watchable()
        self.wait_until_armed()
        with self._editing:
            if any(other.name == watch.name for other in self._watches.values()):
                raise RequestError(Code.CONFLICT, f"there is already a watch named {quoted(watch.name)}")
            if len(self._watches) >= MAX_WATCHES:
                raise RequestError(Code.TOO_LARGE, f"the limit is {MAX_WATCHES:,} watches")
            with self._store.transaction() as transaction:
                number = transaction.add_watch(watch)
            self._watches[number] = watch
            try:
                self._arm(number, watch, query)
            except Exception:
                self._discard(number)
                raise
        if watch.notebook is not None:
            self._library.name_notebook(watch.notebook)
        return number

    def remove(self, key: int | str) -> None:
        self.wait_until_armed()
        with self._editing:
            number = next((n for n, watch in self._watches.items() if key in (n, watch.name)), None)
            if number is None:
                raise RequestError(Code.NOT_FOUND, f"there is no watch {quoted(key)}")
            self._discard(number)
            self._matcher.remove(number)
            self.lookout.remove(number)

    def save_again(self) -> None:
        """After a recovery, which may have lost some."""
        with self._editing, self._store.transaction() as transaction:
            for number, watch in self._watches.items():
                transaction.add_watch(watch, number)

    def match(self, page: int, strokes: Sequence[Stroke], first_new: int) -> list[dict[str, Any]]:
        """The `hit` events that the new strokes cause. A fault in matching must never cost ink."""
        self.lookout.written(page, range(first_new, len(strokes)))
        try:
            found = self._matcher.feed(page, strokes, first_new)
        except Exception:
            log.exception("the watches failed on page %d", page)
            return []
        return self._events(found)

    def publish(self, hits: list[dict[str, Any]]) -> None:
        for hit in hits:
            self._journal.publish("hit", hit)

    def fire(self, page: int, strokes: Sequence[Stroke], first_new: int) -> None:
        self.publish(self.match(page, strokes, first_new))

    def forget(self, page: int) -> None:
        self._matcher.forget(page)

    def _tell(self, number: int, hit: Hit) -> None:
        self.publish(self._events([(number, hit)]))

    def _events(self, found: Sequence[tuple[int, Hit]]) -> list[dict[str, Any]]:
        return [
            {**hit.to_wire(), "watch": number, "name": watch.name}
            # An ink watch fires at pen-up, before any proofreading.
            | ({"view": "original"} if watch.text is None else {})
            for number, hit in found
            if (watch := self._watches.get(number))
            and (info := self._library.find(hit.page))
            and watch.notebook in (None, info.notebook)
        ]

    def _arm_stored(self) -> None:
        for number, watch in self.all().items():
            if self._stopping:
                return
            try:
                if watch.text is None:
                    self._arm(number, watch, _query(watch))
            except Exception:
                log.exception("watch %s cannot be started", quoted(watch.name))

    def _arm(self, number: int, watch: StoredWatch, query: Query) -> None:
        if watch.text is not None:
            TypedWatch(query)  # Refuses a text that could never be read.
            self.lookout.add(number, query)
            return
        pages = self._library.pages(watch.notebook)
        self._matcher.add(number, query, [info.page for info in pages if info.strokes][-_RIVAL_PAGES:])

    def _discard(self, number: int) -> None:
        with self._store.transaction() as transaction:
            transaction.remove_watch(number)
        del self._watches[number]


def _query(watch: StoredWatch) -> Query:
    return Query(watch.ink, watch.method, watch.threshold, watch.grid, watch.text)
