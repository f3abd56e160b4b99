"""Transports that read a file descriptor: plain files, FIFOs, serial ports and hidraw nodes."""

import fcntl
import os
import select
import sys
import termios
import time
from pathlib import Path

import serial

from inkd.devices.transports.base import KERNEL_BUFFER_BYTES, Chunk, Transport

OPEN_FLAGS = os.O_NONBLOCK | os.O_NOCTTY
_READ_SIZE = 4096


class Stream(Transport):
    """Reads a descriptor, which it owns, to its end."""

    def __init__(self, protocol: str, descriptor: int) -> None:
        super().__init__()
        self._protocol = protocol
        self._descriptor = descriptor
        self._quiet_ms = 0.0
        self._poll.register(descriptor, select.POLLIN)

    def read(self, timeout: float | None) -> Chunk | None:
        began = time.monotonic()
        ready = self._wait(timeout)
        self._quiet_ms += (time.monotonic() - began) * 1000
        if not ready:
            return None
        try:
            data = os.read(self._descriptor, _READ_SIZE)
        except BlockingIOError:
            return None
        if not data:
            self._reached_end()
        quiet_ms, self._quiet_ms = self._quiet_ms, 0.0
        return Chunk(data, self._protocol, time.time_ns() // 1_000_000, quiet_ms)

    def backlog(self) -> float:
        try:
            counted = fcntl.ioctl(self._descriptor, termios.FIONREAD, bytes(4))
        except OSError:
            return KERNEL_BUFFER_BYTES
        # A terminal counts only the first of its buffers.
        return int.from_bytes(counted, sys.byteorder) + KERNEL_BUFFER_BYTES

    def close(self) -> None:
        os.close(self._descriptor)
        super().close()

    def _reached_end(self) -> None:
        raise EOFError


class Fifo(Stream):
    """Outlives its writers."""

    def __init__(self, protocol: str, path: Path) -> None:
        super().__init__(protocol, os.open(path, os.O_RDONLY | OPEN_FLAGS))

    def _reached_end(self) -> None:
        # The old descriptor would report the hang-up for ever. The new one is opened first, so that
        # a writer never finds the FIFO without a reader.
        fresh = os.open(f"/proc/self/fd/{self._descriptor}", os.O_RDONLY | OPEN_FLAGS)
        os.dup2(fresh, self._descriptor, inheritable=False)
        os.close(fresh)


class SerialPort(Stream):
    """A raw terminal. Bluetooth serial links and pseudo-terminals ignore the baud rate."""

    def __init__(self, protocol: str, path: Path, takes_commands: bool = False) -> None:
        self.takes_commands = takes_commands
        with serial.Serial(str(path), baudrate=9600, exclusive=True) as port:
            super().__init__(protocol, os.dup(port.fileno()))

    def write(self, command: bytes) -> None:
        os.write(self._descriptor, command)


class Hidraw(Stream):
    # The kernel drops reports unseen when its short queue fills. The ring at least counts them.
    can_wait = False
    takes_commands = True

    def write(self, command: bytes) -> None:
        os.write(self._descriptor, b"\0" + command)  # Report id 0: the device numbers no reports.
