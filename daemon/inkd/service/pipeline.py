"""The parts of the daemon, joined up, started and stopped in the right order."""

import threading
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from inkd.devices import Capture, CaptureSettings, DeviceSpec
from inkd.search import Index
from inkd.service.backlog import Backlog
from inkd.service.journal import Journal
from inkd.service.library import Library
from inkd.service.pens import Pens
from inkd.service.processor import Processor
from inkd.service.saver import Saver
from inkd.service.watchlist import Watchlist
from inkd.store import Store


class Pipeline:
    """It runs from its creation until `close`."""

    def __init__(
        self, store: Store, folder: Path, devices: Sequence[DeviceSpec], settings: CaptureSettings
    ) -> None:
        self._probe: threading.Thread | None = None
        with ExitStack() as running:
            unsaved = threading.Event()
            self.backlog = Backlog()
            self.journal = Journal(store, unsaved.set)
            self.library = Library(store, unsaved.set, self.backlog.add_live)
            for page, strokes in store.unannounced().items():
                self.journal.announce(page, strokes)
                self.backlog.add_imported(page)

            self.saver = Saver(self.library, self.journal, unsaved)
            self.saver.start()
            running.callback(self.saver.stop)

            self.index = Index(folder / "index", self.library.strokes)
            running.callback(self.index.close)
            self.watchlist = Watchlist(store, self.library, self.journal, self.index)
            self.pens = Pens(self.library, self.journal, self.watchlist)
            running.callback(self.pens.settle)
            self.capture = Capture(devices, self.pens, settings)
            self.capture.tap(self._broadcast_raw)
            self.capture.start()
            running.callback(self.capture.stop)

            # These two read the index, which takes a while in a large library; the pens do not wait.
            processor = Processor(self.library, self.journal, self.index, self.backlog)
            processor.start()
            running.callback(processor.stop)
            self.watchlist.start()
            running.callback(self.watchlist.stop)
            self.close = running.pop_all().close

    def sync(self) -> None:
        self.watchlist.wait_until_armed()
        self.capture.drain()
        self.pens.settle()
        self.saver.flush()
        self.backlog.wait(everything=True)

    def is_moving(self, timeout: float) -> bool:
        """Whether capture and the saver both answer in time. A full disk is an answer."""
        if not (self._probe and self._probe.is_alive()):
            self._probe = threading.Thread(target=self._pass_through, name="probe", daemon=True)
            self._probe.start()
        self._probe.join(timeout)
        return not self._probe.is_alive()

    def _pass_through(self) -> None:
        self.capture.drain()
        self.saver.wait_for_turn()

    def _broadcast_raw(self, device: str, protocol: str, t: float, data: bytes) -> None:
        self.journal.broadcast("raw", {"device": device, "protocol": protocol, "t": t, "data": data})
