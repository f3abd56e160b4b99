"""The parts of the daemon, joined up, started and stopped in the right order."""

import threading
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import IO

from inkd.devices import Capture, CaptureSettings, DeviceSpec
from inkd.ink import Stroke
from inkd.search import Index, Wishes
from inkd.service import jobs
from inkd.service.annotations import is_annotation_key
from inkd.service.backlog import Backlog
from inkd.service.calibration import Calibrator
from inkd.service.darkroom import Darkroom
from inkd.service.docking import Docking
from inkd.service.gate import Gate
from inkd.service.journal import Journal
from inkd.service.library import Library
from inkd.service.pens import Pens
from inkd.service.processor import Processor
from inkd.service.saver import Saver
from inkd.service.scans.analyst import Analyst
from inkd.service.scans.finding import Finder
from inkd.service.scans.training import Trainer
from inkd.service.spool import Spool
from inkd.service.transfers import Transfers
from inkd.service.watchlist import Watchlist
from inkd.store import INDEX, NotebookSettings, OpenStroke, Pieces, Store


class Pipeline:
    """It runs from its creation until `close`."""

    def __init__(
        self, store: Store, folder: Path, devices: Sequence[DeviceSpec], settings: CaptureSettings
    ) -> None:
        self._probe: threading.Thread | None = None
        self.store, self._folder, self._devices, self._settings = store, folder, devices, settings
        self.gate = Gate()
        """Requests pass through it, because a restore replaces the parts."""
        self.downloads: Transfers[Pieces] = Transfers()
        self.uploads: Transfers[IO[bytes]] = Transfers()
        self.documents: Transfers[IO[bytes]] = Transfers(most=16)
        self.imports: Transfers[Spool] = Transfers(most=16)
        self.darkroom = Darkroom()
        self._unsaved = threading.Event()
        store.on_damage = self._unsaved.set
        self.journal = Journal(store, self._unsaved.set)
        self._start_from_disk()

    def close(self) -> None:
        self.darkroom.close()
        self._running.close()
        self.journal.close()

    def restore(self, upload: IO[bytes]) -> Path:
        """Stop, swap the notes for a backup and start again. Returns where the notes were set aside."""
        with self.gate.alone(), ExitStack() as afterwards:
            afterwards.callback(self.store.unstage)
            self.store.stage(upload)
            self.saver.flush()
            try:
                self._running.close()
            except BaseException:
                self._start({})  # With the same library, which may hold unsaved ink.
                raise
            afterwards.callback(self._start_from_disk)
            self.journal.renew_lease()
            return self.store.restore(self.journal.logged_seq)

    def _start_from_disk(self) -> None:
        self.library = Library(self.store, self._unsaved.set, self._page_changed)
        self._start(self.store.open_strokes())

    def _page_changed(self, page: int) -> None:
        self.backlog.add_live(page)
        self.analyst.schedule(page)

    def _start(self, cut_short: Mapping[str, OpenStroke]) -> None:
        store, folder, devices, settings = self.store, self._folder, self._devices, self._settings
        with ExitStack() as running:
            self.backlog = Backlog()
            self.analyst = Analyst(store, self.library, self.journal)
            for page, strokes in store.unannounced().items():
                self.journal.announce(page, strokes)
                self.backlog.add_imported(page)

            self.saver = Saver(store, self.library, self.journal, self._unsaved)
            self.saver.start()
            running.callback(self.saver.stop)

            self.index = Index(folder / INDEX, self._indexed_strokes, self._wishes)
            running.callback(self.index.close)
            self.watchlist = Watchlist(store, self.library, self.journal, self.index)
            self.pens = Pens(self.library, self.journal, self.watchlist)
            running.callback(self.pens.settle)
            self.watchlist.lookout.settle = self.pens.settle
            self.library.on_move = self.watchlist.lookout.moved
            self.saver.after_recovery = self.watchlist.save_again
            for device, (stroke, address) in cut_short.items():
                self.pens.stroke(device, stroke, address)
            self.docking = Docking(self.library, self.saver, self.pens, self.watchlist)
            self.pens.on_dock = self.docking.docked
            running.callback(self.docking.wait)
            self.calibrator = Calibrator(folder / "pcnt", self.library, settings.silence_ms)
            running.callback(self.calibrator.stop)
            settings = replace(settings, pcnt_calibration=self.calibrator.for_decoders)
            self.capture = Capture(devices, self.pens, settings)
            self.capture.tap(self.calibrator.keep)
            self.capture.tap(self._broadcast_raw)
            self.capture.start()
            running.callback(self.capture.stop)

            # These two read the index, which takes a while in a large library; the pens do not wait.
            self.processor = Processor(self.library, self.journal, self.index, self.backlog)
            self.processor.start()
            running.callback(self.processor.stop)
            self.watchlist.start()
            running.callback(self.watchlist.stop)
            self.analyst.start()
            running.callback(self.analyst.stop)
            self.scan_finder = Finder(self.library, store.models, self.analyst)
            self.trainer = Trainer(self.library, store.models, self.analyst)
            running.callback(self.trainer.stop)
            self._running = running.pop_all()

    def sync(self) -> None:
        self.watchlist.wait_until_armed()
        self.capture.drain()
        self.docking.wait()
        self.calibrator.flush()
        self.pens.settle()
        self.saver.flush()
        self.watchlist.lookout.flush()
        self.backlog.wait(everything=True)
        self.analyst.backlog.wait(everything=True)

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

    def _indexed_strokes(self, key: int) -> list[Stroke]:
        if not is_annotation_key(key):
            return self.library.strokes(key)
        found = self.library.annotations.indexed_as(key)
        return jobs.ink_of(found, self.library.info(found.page).unit) if found else []

    def _wishes(self, page: int) -> Wishes:
        if annotation := self.library.annotations.indexed_as(page):
            return jobs.wishes_of_annotation(annotation)
        info = self.library.find(page)
        settings = self.library.settings(info.notebook) if info else NotebookSettings()
        return jobs.wishes_of(self.library.edits(page), settings)

    def _broadcast_raw(self, device: str, protocol: str, t: float, data: bytes) -> None:
        self.journal.broadcast("raw", {"device": device, "protocol": protocol, "t": t, "data": data})
