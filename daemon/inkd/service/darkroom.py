"""Decodes images and PDFs in a process of its own, which ends when it has had no work for a while."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from inkd.documents import DocumentError, Sheet, decoding
from inkd.service.worker import RestingWorker, Worker, WorkerError, cause_of
from inkd.store import Background

_NICENESS = 10
_SECONDS = 60
_ADDRESS_SPACE = 1536 << 20

_Result = TypeVar("_Result")


class Darkroom:
    """One job at a time, so that only one picture is in memory. Every failure is a DocumentError."""

    def __init__(self) -> None:
        self._worker = RestingWorker(Worker(_NICENESS, _SECONDS, _ADDRESS_SPACE))

    def measure(self, path: Path) -> list[Sheet]:
        return self._run(partial(decoding.measure, path))

    def looks_scanned(self, path: Path) -> bool:
        return self._run(partial(decoding.looks_scanned, path))

    def draw(self, path: Path, background: Background, width: int | None) -> tuple[bytes, str]:
        return self._run(partial(decoding.draw, path, background.number, background.pixels, width))

    def give_up(self) -> None:
        self._worker.abandon()

    def close(self) -> None:
        self._worker.close()

    def _run(self, job: Callable[[], _Result]) -> _Result:
        try:
            return self._worker.call(job)
        except WorkerError as error:
            cause = cause_of(error)
            _, refused, reason = cause.partition(f"{DocumentError.__name__}: ")
            raise DocumentError(reason if refused else f"the file cannot be decoded: {cause}") from None
