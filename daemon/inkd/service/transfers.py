"""Backups and imports on their way through the socket, in either direction."""

import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Generic, Protocol, TypeVar

from inkd.service.errors import Code, RequestError

IDLE_SECONDS = 120


class _Closable(Protocol):
    def close(self) -> None: ...


T = TypeVar("T", bound=_Closable)


class Transfers(Generic[T]):
    """Each holds memory or disk, so one that is abandoned expires, or gives way to newer ones."""

    def __init__(self, most: int = 2) -> None:
        self._most = most
        self._lock = threading.Lock()
        self._waiting: dict[int, tuple[T, threading.Timer]] = {}

    def add(self, transfer: T) -> int:
        number = secrets.randbits(48)
        self._keep(number, transfer)
        return number

    def take(self, number: int) -> T:
        """The caller closes it."""
        with self._lock:
            if number not in self._waiting:
                raise RequestError(Code.NOT_FOUND, f"transfer {number} has ended or expired; start again")
            transfer, timer = self._waiting.pop(number)
        timer.cancel()
        return transfer

    @contextmanager
    def using(self, number: int) -> Iterator[T]:
        """An error ends the transfer."""
        transfer = self.take(number)
        try:
            yield transfer
        except BaseException:
            with suppress(OSError):
                transfer.close()
            raise
        self._keep(number, transfer)

    def end(self, number: int) -> None:
        with suppress(RequestError, OSError):
            self.take(number).close()

    def _keep(self, number: int, transfer: T) -> None:
        timer = threading.Timer(IDLE_SECONDS, self.end, [number])
        timer.daemon = True
        with self._lock:
            self._waiting[number] = transfer, timer
            surplus = list(self._waiting)[: -self._most]
        timer.start()
        for old in surplus:
            self.end(old)
