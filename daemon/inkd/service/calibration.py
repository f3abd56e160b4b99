"""Keeps a PC Notes Taker's stream until it is calibrated, and then turns it into pages, once."""

import logging
import os
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from inkd.devices import DeviceError
from inkd.devices.pcnt import PROTOCOL
from inkd.devices.pcnt_archive import Archive, holds_taps, read_strokes, sync_folders
from inkd.devices.pcnt_geometry import Calibration
from inkd.devices.record_file import Record
from inkd.ink import Stroke
from inkd.service.errors import Code, RequestError
from inkd.service.library import Library
from inkd.service.page_turn import Sheet, Trial, Verdict

log = logging.getLogger(__name__)


class Calibrator:
    """It runs from its creation until `stop`."""

    def __init__(self, folder: Path, library: Library, silence_ms: float) -> None:
        self._file = folder / "calibration.json"
        self._library, self._silence_ms = library, silence_ms
        self._problem: str | None = None
        self._calibration = self._for_decoders = self._load()
        self._switching, self._adopting = threading.Lock(), threading.RLock()
        self._idle: dict[str, bool] = {}
        self._stopping = False
        self._archive = Archive(folder / "raw")
        # The last run may have ended between saving a calibration and saving its pages.
        self._resuming = threading.Thread(target=self._resume, name="pcnt decoding", daemon=True)
        self._resuming.start()

    def stop(self) -> None:
        self._stopping = True
        self._resuming.join()
        self._archive.stop()

    def keep(self, device: str, protocol: str, unix_ms: float, data: bytes) -> None:
        """The capture's tap. It sees a chunk just before the decoder, so each is either kept or decoded."""
        if protocol != PROTOCOL:
            return
        was_idle, self._idle[device] = self._idle.get(device), not any(data)
        with self._switching:
            self._for_decoders = self._calibration
            # Zeros from a resting receiver would fill the disk, but a short run may be part of a packet.
            resting = was_idle and self._idle[device] and len(data) >= 8
            if self._calibration is None and not resting:
                self._archive.add(Record(unix_ms, device, protocol, data))

    def for_decoders(self) -> Calibration | None:
        return self._for_decoders

    def expect_taps(self) -> None:
        self._archive.start_file(taps=True)

    def adopt(self, calibration: Calibration) -> list[int]:
        """Returns the pages made of the kept ink. Raises DeviceError if the disk fails."""
        with self._adopting:
            self._save(calibration)
            with self._switching:
                self._calibration, self._problem = calibration, None
            return self._decode_kept()

    def flush(self) -> None:
        try:
            self._archive.flush()
            self._decode_kept()
        except DeviceError as error:
            raise RequestError(Code.STORAGE, str(error)) from None

    def describe(self, devices: Sequence[dict[str, Any]]) -> dict[str, Any] | None:
        """None where no such receiver is or was in use."""
        kept = 0
        for file in self._undecoded():
            with suppress(OSError):
                kept += file.stat().st_size
        calibration, problem = self._calibration, self._archive.problem or self._problem
        if not (calibration or kept or problem or any(d["protocol"] == PROTOCOL for d in devices)):
            return None
        return {
            "calibrated": calibration is not None,
            "error_mm": calibration.error_mm if calibration else None,
            "kept_bytes": kept,
            "problem": problem,
        }

    def _load(self) -> Calibration | None:
        try:
            return Calibration.from_json(self._file.read_bytes())
        except (FileNotFoundError, NotADirectoryError):
            pass
        except (OSError, DeviceError) as error:
            self._note_unreadable(self._file, error)
        return None

    def _save(self, calibration: Calibration) -> None:
        draft = self._file.with_suffix(".tmp")
        try:
            draft.parent.mkdir(exist_ok=True)
            with draft.open("w", encoding="utf-8") as file:
                file.write(calibration.to_json())
                file.flush()
                os.fsync(file.fileno())
            draft.replace(self._file)
            sync_folders(*self._file.parents[:2])
        except OSError as error:
            raise DeviceError(f"cannot save {self._file}: {error.strerror}") from None

    def _undecoded(self) -> list[Path]:
        return [file for file in self._archive.files() if not self._library.receipt(_receipt(file))]

    def _resume(self) -> None:
        with suppress(DeviceError):
            self._decode_kept()

    def _decode_kept(self) -> list[int]:
        with self._adopting:
            if (calibration := self._calibration) is None:
                return []
            self._archive.flush()
            # Calibrating takes a sheet of its own, so a page does not go on across it.
            sittings: list[dict[str, list[Stroke]]] = [{}]
            decoded = []
            for file in self._undecoded():
                try:
                    ink = read_strokes(file, calibration, self._silence_ms, lambda: not self._stopping)
                except (OSError, DeviceError) as error:
                    self._note_unreadable(file, error)
                    continue
                if holds_taps(file):
                    sittings.append({})
                for device, strokes in ink.items():
                    sittings[-1].setdefault(device, []).extend(strokes)
                decoded.append(file)
            return [] if self._stopping else self._add_pages(sittings, decoded)

    def _add_pages(self, sittings: list[dict[str, list[Stroke]]], files: list[Path]) -> list[int]:
        sheets = [(device, sheet) for ink in sittings for device in ink for sheet in _sheets(ink[device])]
        pages = []
        with self._library.together():
            for device, strokes in sheets:
                pages.append(self._library.create(self._library.pen_notebook(device)))
                self._library.append(pages[-1], strokes)
            for file in files:
                self._library.put_receipt(_receipt(file), True)
        return pages

    def _note_unreadable(self, file: Path, error: Exception) -> None:
        self._problem = f"cannot read {file}: {getattr(error, 'strerror', None) or error}"
        log.error("%s", self._problem)


def _receipt(file: Path) -> str:
    return f"pcnt {file.name}"


def _sheets(strokes: list[Stroke]) -> list[list[Stroke]]:
    """Cuts where the paper was changed, on the evidence that live ink is judged by."""
    sheets, first, sheet = [], 0, Sheet([])
    trial: Trial | None = None
    for end, stroke in enumerate(strokes, start=1):
        if sheet.may_restart(stroke) and trial is None:
            trial = Trial(strokes[first : end - 1])
        if trial and (verdict := trial.add(stroke) or (trial.best_guess() if end == len(strokes) else None)):
            if verdict is Verdict.NEW_PAGE:
                sheets.append(strokes[first : first + trial.first])
                first += trial.first
                sheet = Sheet(strokes[first:end])
            trial = None
    return [*sheets, strokes[first:]] if strokes else []
