"""Takes the library's changes to disk in batches, and announces strokes once they are there."""

import logging
import threading
from collections.abc import Sequence
from contextlib import suppress

from inkd.ink import Stroke
from inkd.service.journal import Journal
from inkd.service.library import Changes, Library, PageChange
from inkd.store import PageInfo, StoreError

log = logging.getLogger(__name__)

# Half of the second that ink may stay unsaved; the other half is for a slow card.
BATCH_SECONDS = 0.5


class Saver:
    def __init__(self, library: Library, journal: Journal, unsaved: threading.Event) -> None:
        self.problem: str | None = None
        """Why the last save failed, if it did."""
        self._library, self._journal, self._unsaved = library, journal, unsaved
        self._saving = threading.Lock()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="saver", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._unsaved.set()
        self._thread.join()
        try:
            self.flush()
        except StoreError:
            raise StoreError(f"stopped with ink that could not be saved: {self.problem}") from None
        with self._saving:
            self._journal.close()

    def flush(self) -> None:
        """Save all changes now. After a StoreError they are still in memory, and are tried again."""
        with self._saving:
            if not self._library.saved:
                self._save()

    def wait_for_turn(self) -> None:
        with self._saving:
            pass

    def add_page(self, info: PageInfo, strokes: Sequence[Stroke]) -> None:
        """Save a whole new page, which joins the library only if that works."""
        change = PageChange(info, range(len(strokes)), 0, strokes)
        with self._saving:
            with self._journal.transaction() as transaction:
                Changes([change]).write(transaction)
            self._library.adopt(info)
            self._journal.announce(info.page, change.announce)

    def _save(self) -> None:
        try:
            with self._library.saving() as changes, self._journal.transaction() as transaction:
                changes.write(transaction)
        except Exception as error:
            if self.problem != str(error):
                log.error("%s; new ink is kept in memory until it can be saved", error)
            self.problem = str(error)
            self._unsaved.set()
            raise StoreError(f"{error}; the change is kept in memory and will be saved later") from error
        if self.problem:
            log.info("saving works again")
            self.problem = None
        for change in changes.pages:
            self._journal.announce(change.info.page, change.announce)

    def _run(self) -> None:
        while self._unsaved.wait() and not self._stopping.wait(BATCH_SECONDS):
            self._unsaved.clear()
            with self._saving, suppress(StoreError):
                if not (self._library.saved and self._journal.logged):
                    self._save()
            if self._stopping.is_set():
                return
