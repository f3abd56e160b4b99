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
        self._waiters: list[tuple[set[int], threading.Event]] = []
        """Each with the pages that it waits for and that are not yet under way."""
        self._surveying = self._under_way = self._closed = False

    def __len__(self) -> int:
        waiting = len(self._due) + len(self._imported) + len(self._outdated)
        return waiting + (self._under_way or self._surveying)

    def begin_survey(self) -> None:
        """Until `end_survey` nobody knows which pages wait, so `wait` waits for that too."""
        self._surveying = True

    def end_survey(self) -> None:
        with self._work:
            self._surveying = False
            self._work.notify_all()

    def add_live(self, page: int) -> None:
        with self._work:
            self._imported.pop(page, None)
            if page not in self._due:
                self._work.notify_all()
            # A page that somebody waits for stays due, however fast the pen goes on.
            if self._due.get(page) != 0:
                self._due[page] = time.monotonic() + PAUSE_SECONDS
            self._outdated.pop(page, None)

    def add_imported(self, page: int) -> None:
        with self._work:
            if page not in self._due:
                self._imported[page] = None
                self._outdated.pop(page, None)
                self._work.notify_all()

    def add_outdated(self, page: int) -> None:
        with self._work:
            if page not in self._due and page not in self._imported:
                self._outdated[page] = None
                self._work.notify_all()

    def wait(self, everything: bool) -> None:
        """Until the live pages that wait now are processed, and the others too if `everything`."""
        with self._work:
            self._work.wait_for(lambda: self._closed or not self._surveying)
            self._due = dict.fromkeys(self._due, 0)
            pages = set(self._due)
            if everything or len(self._imported) <= _SHORT_IMPORT:
                pages.update(self._imported)
            if self._closed or not (pages or self._under_way):
                return
            self._waiters.append((pages, done := threading.Event()))
            self._work.notify_all()
        done.wait()

    def close(self) -> None:
        with self._work:
            self._closed = True
            for _, done in self._waiters:
                done.set()
            self._work.notify_all()

    def __iter__(self) -> Iterator[int]:
        while (page := self._next()) is not None:
            yield page

    def _next(self) -> int | None:
        with self._work:
            self._under_way = False
            for pages, done in self._waiters:
                if not pages:
                    done.set()
            self._waiters = [waiter for waiter in self._waiters if waiter[0]]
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
                    del self._outdated[page]
                else:
                    self._work.wait(delay)
                    continue
                self._under_way = True
                for pages, _ in self._waiters:
                    pages.discard(page)
                return page
            return None
