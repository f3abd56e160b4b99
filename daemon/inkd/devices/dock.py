"""A conversation with a device about its stored notes, held in a thread of its own beside live capture."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, Protocol, TypeVar

from inkd.devices.errors import DeviceError
from inkd.ink import Stroke

Reply = TypeVar("Reply")

Sieve = Callable[[bytes], tuple[bytes, bytes]]
"""Parts what arrives into replies and live ink."""

_LARGEST_BACKLOG = 8 << 20


class StoredNote(NamedTuple):
    """One page in a device's memory. It can grow at its end."""

    name: str
    """Stays the same while the note grows, but may be used again after an erase."""
    strokes: list[Stroke]
    originals: list[Stroke]
    """The same points, untouched by any setting or clock, by which the note is known again."""
    title: str | None = None
    address: str | None = None


class Line:
    """Commands out and replies in, for a thread that may wait."""

    def __init__(self, send: Callable[[bytes], None], report: Callable[[str, str | int], None]) -> None:
        self.send = send
        self.report = report
        """Puts a fact in the device's description."""
        self._changed = threading.Condition()
        self._heard = bytearray()
        self._sieve: Sieve | None = None
        self.hung_up = False
        self.turn = threading.Lock()
        """Held for the length of a conversation."""

    def hear(self, data: bytes) -> bytes:
        """Takes what the device sent, and returns the part that is live ink."""
        with self._changed:
            if self._sieve is None:
                return data
            replies, live = self._sieve(data)
            if len(self._heard) < _LARGEST_BACKLOG:
                self._heard += replies
            self._changed.notify()
            return live

    def hang_up(self) -> None:
        with self._changed:
            self.hung_up = True
            self._changed.notify()

    @contextmanager
    def listening(self, sieve: Sieve = lambda data: (data, data)) -> Iterator[None]:
        with self._changed:
            self._sieve = sieve
        try:
            yield
        finally:
            with self._changed:
                self._sieve = None
                self._heard.clear()

    def expect(self, take: Callable[[bytearray], Reply | None], seconds: float) -> Reply | None:
        """Waits for `take` to find a reply in what was heard, and to remove it. None if time runs out."""
        reply: Reply | None = None

        def settled() -> bool:
            nonlocal reply
            reply = take(self._heard)
            return reply is not None or self.hung_up

        with self._changed:
            if self._changed.wait_for(settled, seconds) and reply is None:
                raise DeviceError("it was unplugged")
        return reply


class Memory(Protocol):
    """The methods block, and raise DeviceError."""

    def download(self, on_problem: Callable[[str], None]) -> Iterator[StoredNote]:
        """All notes that can be read. `on_problem` is told of those that cannot."""

    def erase(self) -> None:
        """Removes what was last downloaded."""


class Dock(NamedTuple):
    device: str
    memory: Memory
    line: Line
