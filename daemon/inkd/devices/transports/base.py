"""What every source of pen bytes offers its reader thread."""

import contextlib
import math
import os
import select
from abc import ABC, abstractmethod
from typing import NamedTuple

from inkd.devices.errors import DeviceError

# More than the kernel buffers for a terminal or a hidraw node.
KERNEL_BUFFER_BYTES = 1 << 17


class Chunk(NamedTuple):
    data: bytes
    """Empty where a stream breaks off and another may follow."""
    protocol: str
    unix_ms: float
    quiet_ms: float
    """How long nothing came before it. Time that we spent busy does not count."""
    pen: str = ""
    """Tells apart the pens of one recording."""


class Transport(ABC):
    """Only `interrupt` may be called from another thread than the reader's."""

    can_wait = True
    """Whether the source keeps its bytes while nobody reads."""
    takes_commands = False
    slowdown = 1.0
    """How many times longer than the writer's own pauses the pauses here can be."""

    def __init__(self) -> None:
        self._interruption = os.eventfd(0, os.EFD_CLOEXEC | os.EFD_NONBLOCK)
        self._poll = select.poll()
        self._poll.register(self._interruption, select.POLLIN)

    @abstractmethod
    def read(self, timeout: float | None) -> Chunk | None:
        """None after `timeout` seconds or an interruption. Raises EOFError, OSError or DeviceError."""

    def backlog(self) -> float:
        """An upper bound on the bytes that can be read now."""
        return math.inf

    def write(self, command: bytes) -> None:
        raise DeviceError("it takes no commands")

    def interrupt(self) -> None:
        os.eventfd_write(self._interruption, 1)

    def close(self) -> None:
        os.close(self._interruption)

    def _wait(self, timeout: float | None) -> bool:
        """Sleeps until an interruption or the timeout, or (True) until a polled descriptor is ready."""
        ready = dict(self._poll.poll(None if timeout is None else timeout * 1000))
        if ready.pop(self._interruption, None):
            with contextlib.suppress(BlockingIOError):
                os.eventfd_read(self._interruption)
        return bool(ready)
