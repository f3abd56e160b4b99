"""Which pages wait to be processed, and in what order."""

import threading
import time
from collections.abc import Iterator

PAUSE_SECONDS = 1.0
# A search waits for so many imported pages; behind a longer import it finds what is ready.
_SHORT_IMPORT = 25


class Backlog:
    """Live pages come first, once the writing pauses; then imported ones; then outdated ones.

    Iterating yields pages until `close`.
    """

    def __init__(self) -> None:
        self._work = threading.Condition()
        self._due: dict[int, float] = {}
        self._imported: dict[int, None] = {}
        self._outdated: dict[int, None] = {}
        """An older model read these. They are searchable as they are, so nobody waits for them."""
        self._done: dict[int, threading.Event] = {}
        self._current: threading.Event | None = None
        self._closed = False

    def __len__(self) -> int:
        return len(self._done) + len(self._outdated) + (self._current is not None)

    def add_live(self, page: int) -> None:
        with self._work:
            self._imported.pop(page, None)
            if page not in self._due:
                self._work.notify()
            # A page that somebody waits for stays due, however fast the pen goes on.
            if self._due.get(page) != 0:
                self._due[page] = time.monotonic() + PAUSE_SECONDS
            self._expect(page)

    def add_imported(self, page: int) -> None:
        with self._work:
            if page not in self._due:
                self._imported[page] = None
                self._expect(page)
                self._work.notify()

    def add_outdated(self, page: int) -> None:
        with self._work:
            if page not in self._done:
                self._outdated[page] = None
                self._work.notify()

    def wait(self, everything: bool) -> None:
        """Until the live pages that wait now are processed, and the others too if `everything`."""
        with self._work:
            self._due = dict.fromkeys(self._due, 0)
            self._work.notify()
            pages = self._done if everything or len(self._imported) <= _SHORT_IMPORT else self._due
            awaited = [self._done[page] for page in pages] + ([self._current] if self._current else [])
        for done in awaited:
            done.wait()

    def close(self) -> None:
        with self._work:
            self._closed = True
            for done in self._done.values():
                done.set()
            self._work.notify()

    def __iter__(self) -> Iterator[int]:
        while (page := self._next()) is not None:
            yield page

    def _expect(self, page: int) -> None:
        self._outdated.pop(page, None)
        if page not in self._done:
            self._done[page] = threading.Event()
        if self._closed:
            self._done[page].set()

    def _next(self) -> int | None:
        with self._work:
            if self._current:
                self._current.set()
                self._current = None
            while not self._closed:
                page = min(self._due, key=self._due.__getitem__, default=None)
                delay = None if page is None else self._due[page] - time.monotonic()
                if page is not None and delay is not None and delay <= 0:
                    del self._due[page]
                elif self._imported:
                    page = next(iter(self._imported))
                    del self._imported[page]
                elif self._outdated:
                    page = next(iter(self._outdated))
                    self._expect(page)
                else:
                    self._work.wait(delay)
                    continue
                self._current = self._done.pop(page)
                return page
            return None
