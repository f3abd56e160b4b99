"""The raw stream of a PC Notes Taker that is not calibrated yet, kept as recordings until it can be read."""

import logging
import os
import secrets
import threading
from collections.abc import Callable
from contextlib import suppress
from itertools import dropwhile
from pathlib import Path

import numpy as np

from inkd.devices.errors import DeviceError
from inkd.devices.events import Sample
from inkd.devices.pcnt import PcntDecoder
from inkd.devices.pcnt_geometry import Calibration
from inkd.devices.pcnt_sheet import MARKS
from inkd.devices.record_file import Record, RecordingWriter, read_recording
from inkd.devices.strokes import StrokeBuilder
from inkd.ink import Stroke

log = logging.getLogger(__name__)

# Half of the second that ink may stay unsaved; the other half is the disk's.
_BATCH_SECONDS = 0.5
_RETRY_SECONDS = 2.0
_TAPS = "-taps"
_ON_MARK_MM = 4.0


class Archive:
    """Thread-safe. `add` never waits for the disk, and what the disk refuses stays in memory."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._unsaved: dict[Path, list[Record]] = {}
        self._lock, self._saving = threading.Lock(), threading.Lock()
        self._added, self._stopping = threading.Event(), threading.Event()
        self._named: set[Path] = set()
        numbers = [file.name.partition("-")[0] for file in self.files()]
        self._number = max((int(number) for number in numbers if number.isdecimal()), default=0)
        self._thread = threading.Thread(target=self._run, name="pcnt archive", daemon=True)
        self.problem: str | None = None
        self.start_file()
        self._thread.start()

    def files(self) -> list[Path]:
        """Oldest first."""
        return sorted(self._folder.glob("[!.]*.rec"))

    def start_file(self, taps: bool = False) -> None:
        """`taps` says that the file begins with taps on the calibration sheet."""
        with self._lock:
            self._number += 1
            # Receipts go by name, so no name may come again, even after files were deleted.
            self._file = self._folder / f"{self._number:06}-{secrets.token_hex(4)}{_TAPS * taps}.rec"

    def add(self, record: Record) -> None:
        with self._lock:
            self._unsaved.setdefault(self._file, []).append(record)
        self._added.set()

    def flush(self) -> None:
        """Raises DeviceError."""
        with self._saving:
            with self._lock:
                batches = {file: records.copy() for file, records in self._unsaved.items() if records}
            try:
                for file, records in batches.items():
                    self._save(file, records)
                    with self._lock:
                        del self._unsaved[file][: len(records)]
            except DeviceError as error:
                if self.problem is None:
                    log.error("%s", error)
                self.problem = str(error)
                raise
            self.problem = None

    def stop(self) -> None:
        self._stopping.set()
        self._added.set()
        self._thread.join()
        with suppress(DeviceError):
            self.flush()

    def _run(self) -> None:
        while self._added.wait() and not self._stopping.wait(
            _RETRY_SECONDS if self.problem else _BATCH_SECONDS
        ):
            self._added.clear()
            try:
                self.flush()
            except DeviceError:
                self._added.set()
            if self._stopping.is_set():
                return

    def _save(self, file: Path, records: list[Record]) -> None:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            with RecordingWriter(file) as writer:
                if file not in self._named:
                    sync_folders(*file.parents[:3])
                    self._named.add(file)
                writer.write_durably(records)
        except OSError as error:
            raise DeviceError(f"cannot record to {file}: {error.strerror}") from None


def sync_folders(*folders: Path) -> None:
    """Makes the names in them survive a power cut."""
    for folder in folders:
        descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def holds_taps(file: Path) -> bool:
    return file.stem.endswith(_TAPS)


def read_strokes(
    file: Path, calibration: Calibration, silence_ms: float, wanted: Callable[[], bool]
) -> dict[str, list[Stroke]]:
    """Each device's writing, without calibration taps. It ends early once it is no longer `wanted`."""
    pens: dict[str, _KeptPen] = {}
    if file.stat().st_size:  # Else the power went as it was made.
        for record in read_recording(file):
            if not wanted():
                break
            if record.device_id not in pens:
                pens[record.device_id] = _KeptPen(calibration, silence_ms)
            pens[record.device_id].feed(record)
    is_tap = _is_on_mark if holds_taps(file) else lambda _: False
    return {device: list(dropwhile(is_tap, pen.finish())) for device, pen in pens.items()}


class _KeptPen:
    def __init__(self, calibration: Calibration, silence_ms: float) -> None:
        self._strokes: list[Stroke] = []
        self._decoder = PcntDecoder(lambda: calibration)
        self._builder = StrokeBuilder(lambda *_: None, lambda s, _: self._strokes.append(s), silence_ms)
        self._sampled_ms = self._latest_ms = 0.0

    def feed(self, record: Record) -> None:
        self._latest_ms = max(self._latest_ms, record.unix_ms)
        for event in self._decoder.feed(record.data):
            if isinstance(event, Sample):
                self._builder.add(event, self._latest_ms, record.unix_ms - self._sampled_ms)
                self._sampled_ms = record.unix_ms
            else:
                self._builder.end()

    def finish(self) -> list[Stroke]:
        self._builder.end()
        return self._strokes


def _is_on_mark(stroke: Stroke) -> bool:
    distances = np.abs((stroke.x + 1j * stroke.y)[:, None] - MARKS)
    return bool(np.quantile(distances, 0.75, axis=0).min() < _ON_MARK_MM)
