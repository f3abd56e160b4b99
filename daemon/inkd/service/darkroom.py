"""Decodes images and PDFs in a process of its own, which ends when it has had no work for a while."""

import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from inkd.documents import DocumentError, Sheet, decoding
from inkd.service.worker import Worker, WorkerError
from inkd.store import Background

_NICENESS = 10
_SECONDS = 60
_ADDRESS_SPACE = 1536 << 20
_IDLE_SECONDS = 20

_Result = TypeVar("_Result")


class Darkroom:
    """One job at a time, so that only one picture is in memory. Every failure is a DocumentError."""

    def __init__(self) -> None:
        self._worker = Worker(_NICENESS, _SECONDS, _ADDRESS_SPACE)
        self._lock = threading.Lock()
        self._idle: threading.Timer | None = None

    def measure(self, path: Path) -> list[Sheet]:
        return self._run(partial(decoding.measure, path))

    def draw(self, path: Path, background: Background, width: int | None) -> tuple[bytes, str]:
        return self._run(partial(decoding.draw, path, background.number, background.pixels, width))

    def give_up(self) -> None:
        self._worker.abandon()

    def close(self) -> None:
        self.give_up()
        self._rest()

    def _run(self, job: Callable[[], _Result]) -> _Result:
        with self._lock:
            if self._idle:
                self._idle.cancel()
            try:
                return self._worker.call(job)
            except WorkerError as error:
                self._worker.close()
                cause = str(error).strip().splitlines()[-1]
                _, refused, reason = cause.partition(f"{DocumentError.__name__}: ")
                raise DocumentError(reason if refused else f"the file cannot be decoded: {cause}") from None
            finally:
                self._idle = threading.Timer(_IDLE_SECONDS, self._rest)
                self._idle.daemon = True
                self._idle.start()

    def _rest(self) -> None:
        with self._lock:
            self._worker.close()
