"""Takes the library's changes to disk in batches, and announces strokes once they are there."""

import logging
import threading
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress

from inkd.ink import Stroke
from inkd.service.changes import Changes, PageChange
from inkd.service.journal import Journal
from inkd.service.library import Library
from inkd.store import Annotation, DamageError, Edits, PageInfo, Pieces, Store, StoreError, Transaction

log = logging.getLogger(__name__)

# Half of the second that ink may stay unsaved; the other half is for a slow card.
BATCH_SECONDS = 0.5
RETRY_SECONDS = 2.0


class Saver:
    def __init__(self, store: Store, library: Library, journal: Journal, unsaved: threading.Event) -> None:
        self.problem: str | None = None
        """Why the last save failed, if it did."""
        self.after_recovery: Callable[[], None] = lambda: None
        self._store, self._library, self._journal, self._unsaved = store, library, journal, unsaved
        self._recovering = False
        self._saving = threading.Lock()
        self._stopping = threading.Event()

    def start(self) -> None:
        """It saves at once, so that a disk that is already full is reported before there is ink to lose."""
        at_once = not self._store.occupied
        if at_once:
            self._try_saving()
        self._thread = threading.Thread(target=self._run, args=[not at_once], name="saver", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._unsaved.set()
        self._thread.join()
        try:
            self.flush()
        except StoreError:
            raise StoreError(f"stopped with ink that could not be saved: {self.problem}") from None

    def flush(self) -> None:
        """Save all changes now. After a StoreError they are still in memory, and are tried again."""
        with self._saving:
            if self._store.damage or not self._library.saved:
                self._save()

    def wait_for_turn(self) -> None:
        """Or until it is clear that the saver is only waiting for the store's long work."""
        while not self._store.occupied:
            if self._saving.acquire(timeout=BATCH_SECONDS):
                self._saving.release()
                return

    def add_page(self, info: PageInfo, strokes: Sequence[Stroke]) -> None:
        """Save a whole new page, which joins the library only if that works."""
        change = PageChange(info, Edits(), range(len(strokes)), 0, strokes)
        self.add_pages([info], Changes([change]).write)

    def add_pages(
        self,
        infos: Sequence[PageInfo],
        write: Callable[[Transaction], None],
        annotations: Sequence[Annotation] = (),
    ) -> None:
        """All of them or none. `write` puts the pages and their ink, a second time after a recovery."""

        def commit() -> None:
            with self._journal.transaction() as transaction:
                write(transaction)
                transaction.put_annotations(annotations)

        with self._saving:
            try:
                commit()
            except DamageError:
                self._save()
                commit()
            except StoreError as error:
                self._report(error)
                raise
            self._library.annotations.adopt(annotations)
            for info in infos:
                self._library.adopt(info)
                self._journal.announce(info.page, range(info.strokes))

    def backup(self) -> tuple[dict[str, int], Pieces]:
        """It includes unsaved ink, so it is also the way to get ink off a machine whose disk has failed."""
        try:
            return self._backup()
        except DamageError:
            self._try_saving()  # Which recovers.
            return self._backup()

    def _backup(self) -> tuple[dict[str, int], Pieces]:
        with ExitStack() as held:
            with self._saving, self._library.saving(only_copy=True) as changes:
                frozen = held.enter_context(self._store.frozen())
            return self._store.backup(frozen, changes.write)

    def _recover(self) -> None:
        self._store.recover(self._journal.logged_seq)
        self._library.reconcile()
        self._recovering = True

    def _write_changes(self) -> None:
        if self._store.damage:
            self._recover()
        with self._library.saving() as changes, self._journal.transaction() as transaction:
            changes.write(transaction)
        for change in changes.pages:
            self._journal.announce(change.info.page, change.announce)
        if self._recovering:
            self.after_recovery()
            self._recovering = False

    def _save(self) -> None:
        try:
            try:
                self._write_changes()
            except DamageError:
                self._write_changes()
        except Exception as error:
            self._report(error)
            raise StoreError(f"{error}; the change is kept in memory and will be saved later") from error
        if self.problem:
            log.info("saving works again")
            self.problem = None

    def _report(self, error: Exception) -> None:
        if self.problem != str(error):
            log.error("%s; new ink is kept in memory until it can be saved", error)
        self.problem = str(error)
        self._unsaved.set()

    def _try_saving(self) -> None:
        with self._saving, suppress(StoreError):
            self._save()

    def _run(self, overdue: bool) -> None:
        if overdue:
            self._try_saving()
        while self._unsaved.wait() and not self._stopping.wait(
            RETRY_SECONDS if self.problem else BATCH_SECONDS
        ):
            self._unsaved.clear()
            with self._saving, suppress(StoreError):
                if self.problem or self._store.damage or not (self._library.saved and self._journal.logged):
                    self._save()
            if self._stopping.is_set():
                return
