"""The thread that moves one transport's reports into the ring."""

import threading
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Protocol

from inkd.devices.ring import Ring
from inkd.devices.scheduling import wake_promptly
from inkd.devices.transports import Chunk, Transport
from inkd.devices.transports.base import KERNEL_BUFFER_BYTES

Task = Callable[[], None]

_REPORT_BYTES = 64


class Listener(Protocol):
    """The reader never calls these itself: it puts the calls in the ring."""

    def on_chunk(self, chunk: Chunk) -> None: ...

    def on_silence(self) -> None: ...

    def on_overflow(self) -> None: ...

    def on_end(self, error: Exception | None) -> None: ...


class Reader:
    def __init__(self, transport: Transport, ring: Ring[Task], listener: Listener, silence_ms: float) -> None:
        self._transport = transport
        self._ring = ring
        self._listener = listener
        self._silence = silence_ms / 1000 * transport.slowdown
        self._silent_at: float | None = None
        self._overflowing = False
        self._stopping = False
        self._ended = False
        self._lock = threading.Lock()
        self._commands: deque[bytes] = deque()
        self._catch_ups: deque[threading.Event] = deque()
        self._thread = threading.Thread(target=self._run, name="pen reader", daemon=True)
        self.dropped = 0

    def start(self) -> None:
        self._thread.start()

    def send(self, command: bytes) -> None:
        self._commands.append(command)
        self._interrupt()

    def catch_up(self) -> None:
        """Returns once all that is readable now is in the ring."""
        done = threading.Event()
        self._catch_ups.append(done)
        if self._interrupt():
            done.wait()

    def stop(self) -> None:
        self._stopping = True
        self._interrupt()
        self._thread.join()

    def _interrupt(self) -> bool:
        with self._lock:
            if not self._ended:
                self._transport.interrupt()
            return not self._ended

    def _run(self) -> None:
        wake_promptly()
        failure = None
        try:
            while not self._stopping:
                self._step()
            self._move_backlog(KERNEL_BUFFER_BYTES)
        except EOFError:
            pass
        except Exception as error:
            failure = error
        self._ring.put(partial(self._listener.on_end, failure))
        with self._lock:
            self._ended = True
        while self._catch_ups:
            self._catch_ups.popleft().set()
        self._transport.close()

    def _step(self) -> None:
        if self._commands:
            self._transport.write(self._commands.popleft())
            self._silent_at = time.monotonic() + self._silence
        elif self._catch_ups:
            self._move_backlog(self._transport.backlog())
            self._catch_ups.popleft().set()
        elif self._silent_at is None:
            self._move(None)
        else:
            remaining = self._silent_at - time.monotonic()
            # Only a read that starts after the deadline and finds nothing proves silence.
            if self._move(max(remaining, 0)) is None and remaining <= 0:
                self._silent_at = None
                self._ring.put(self._listener.on_silence)

    def _move_backlog(self, limit: float) -> None:
        while limit > 0 and (moved := self._move(0)) is not None:
            limit -= max(moved, 1)

    def _move(self, timeout: float | None) -> int | None:
        """The number of bytes read, or None if nothing came."""
        chunk = self._transport.read(timeout)
        if chunk is None:
            return None
        reports = max(1, -(-len(chunk.data) // _REPORT_BYTES))
        if self._ring.put(partial(self._listener.on_chunk, chunk), reports, wait=self._transport.can_wait):
            self._overflowing = False
        else:
            self.dropped += reports
            if not self._overflowing:
                self._ring.put(self._listener.on_overflow)
            self._overflowing = True
        self._silent_at = time.monotonic() + self._silence
        return len(chunk.data)
