"""Takes the notes of docked devices into the library, each stroke once."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from inkd.devices import DeviceError
from inkd.devices.dock import Dock, StoredNote
from inkd.service.docking_receipts import find_receipt, new_strokes, receipt_for
from inkd.service.library import Library, address_source
from inkd.service.pens import Pens
from inkd.service.saver import Saver
from inkd.service.watchlist import Watchlist
from inkd.store import StoreError

log = logging.getLogger(__name__)


@dataclass
class Download:
    notes: int = 0
    """How many the device holds."""
    strokes: int = 0
    """How many were new."""
    pages: list[int] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


class Docking:
    def __init__(self, library: Library, saver: Saver, pens: Pens, watchlist: Watchlist) -> None:
        self._library, self._saver, self._pens, self._watchlist = library, saver, pens, watchlist
        self._docks: dict[str, Dock] = {}
        self._arrivals: list[threading.Thread] = []

    def docked(self, dock: Dock) -> None:
        """Starts a download, and returns at once."""
        self._docks[dock.device] = dock
        arrival = threading.Thread(target=self._download_unasked, args=[dock], name="docking", daemon=True)
        arrival.start()
        self._arrivals = [*filter(threading.Thread.is_alive, self._arrivals), arrival]

    def docks(self) -> dict[str, Dock]:
        return {device: dock for device, dock in self._docks.copy().items() if not dock.line.hung_up}

    def wait(self) -> None:
        """Until the downloads that docking started are over."""
        for arrival in self._arrivals:
            arrival.join()

    def download(self, dock: Dock) -> Download:
        """Returns once the notes are on disk. Raises DeviceError or StoreError."""
        with dock.line.turn:
            return self._download(dock)

    def erase(self, dock: Dock) -> Download:
        """Downloads afresh, and erases only if every note was read whole and is on disk."""
        with dock.line.turn:
            download = self._download(dock)
            if download.problems:
                raise DeviceError(f"nothing was erased, as not all could be read: {download.problems[0]}")
            dock.memory.erase()
        log.info("%s: erased at the owner's request; it held %d notes", dock.device, download.notes)
        return download

    def _download_unasked(self, dock: Dock) -> None:
        with suppress(DeviceError, StoreError):  # Already reported.
            self.download(dock)

    def _download(self, dock: Dock) -> Download:
        download = Download()
        with _reporting(dock, download):
            for note in dock.memory.download(download.problems.append):
                download.notes += 1
                try:
                    self._keep(dock.device, note, download)
                except StoreError as error:  # One damaged page must not hold up the other notes.
                    download.problems.append(str(error))
            self._saver.flush()
        return download

    def _keep(self, device: str, note: StoredNote, download: Download) -> None:
        library = self._library
        key, receipt = find_receipt(library, note)
        if not (fresh := new_strokes(note, receipt)):
            return
        receipt = receipt_for(note, receipt)
        # A route follows its page through splits and merges, and ends if the page is deleted.
        source = key if note.address is None else address_source(note.address)
        with self._pens.settled(), library.together():
            if (page := library.routed(source)) is None:
                page = library.create(library.pen_notebook(device), note.title, note.address)
                library.route(source, page)
            whole = library.append(page, fresh)
            library.put_receipt(key, receipt)
        download.strokes += len(fresh)
        download.pages = sorted({*download.pages, page})
        self._watchlist.fire(page, whole, len(whole) - len(fresh))


@contextmanager
def _reporting(dock: Dock, download: Download) -> Iterator[None]:
    dock.line.report("download", "running")
    try:
        yield
    except Exception as error:
        log.warning("%s: the download failed: %s", dock.device, error)
        dock.line.report("download", f"failed: {error}")
        raise
    log.info("%s: %d notes, %d new strokes", dock.device, download.notes, download.strokes)
    for problem in download.problems:
        log.warning("%s: %s", dock.device, problem)
    dock.line.report("notes", download.notes)
    dock.line.report("download", f"incomplete: {download.problems[0]}" if download.problems else "done")
