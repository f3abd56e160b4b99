"""Keeps what is derived from pages in step with their ink, and sends the `page` events."""

import logging
import threading

from inkd.search import Index
from inkd.service.backlog import Backlog
from inkd.service.journal import Journal
from inkd.service.library import Library
from inkd.service.worker import Worker

log = logging.getLogger(__name__)


class Processor:
    def __init__(self, library: Library, journal: Journal, index: Index, backlog: Backlog) -> None:
        self._library, self._journal, self._index, self._backlog = library, journal, index, backlog
        self._worker = Worker()
        self._revisions: dict[int, int] = {}
        self._thread = threading.Thread(target=self._run, name="processor", daemon=True)

    def start(self) -> None:
        self._revisions = dict(self._index.revisions())
        wanted = {info.page: info.revision for info in self._library.pages()}
        for page in sorted(wanted.keys() | self._revisions.keys(), reverse=True):
            if wanted.get(page) != self._revisions.get(page):
                self._backlog.add_imported(page)
        self._thread.start()

    def stop(self) -> None:
        self._backlog.close()
        self._thread.join()
        self._worker.close()

    def _run(self) -> None:
        for page in self._backlog:
            try:
                self._process(page)
            except Exception as error:
                log.error("page %d cannot be processed, so searches may miss it: %s", page, error)

    def _process(self, page: int) -> None:
        info = self._library.find(page)
        if info is None or info.binned:
            if self._revisions.pop(page, None) is not None:
                self._index.drop(page)
            self._journal.publish("page", {"page": page, "removed": True})
            return
        if self._revisions.get(page) != info.revision:
            self._index.put(page, info.revision, self._worker.process(self._library.strokes(page)))
            self._revisions[page] = info.revision
        self._journal.publish("page", {"page": page})
