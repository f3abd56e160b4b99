"""Plays a recording at the pace at which it was made."""

import time
from pathlib import Path

from inkd.devices.drivers import DRIVERS
from inkd.devices.errors import DeviceError
from inkd.devices.record_file import read_recording
from inkd.devices.transports.base import Chunk, Transport

# A recording that was added to the next day should not keep the listener waiting until then.
_LONGEST_PAUSE_MS = 10_000


class Replay(Transport):
    def __init__(self, path: Path, speed: float) -> None:
        self._records = read_recording(path)
        self._next = next(self._records, None)
        super().__init__()
        self.slowdown = max(1, 1 / speed)
        self._speed = speed
        self._due = time.monotonic()
        self._last_heard: dict[str, float] = {}

    def read(self, timeout: float | None) -> Chunk | None:
        record = self._next
        if record is None:
            raise EOFError
        if record.protocol not in DRIVERS:
            raise DeviceError(f"it holds the protocol {record.protocol!r}, which this version cannot decode")
        early = self._due - time.monotonic()
        if early > 0:
            self._wait(early if timeout is None else min(early, timeout))
            if time.monotonic() < self._due:
                return None
        self._next = next(self._records, None)
        if self._next:
            pause_ms = min(max(self._next.unix_ms - record.unix_ms, 0), _LONGEST_PAUSE_MS)
            self._due += pause_ms / 1000 / self._speed
        quiet_ms = max(record.unix_ms - self._last_heard.get(record.device_id, record.unix_ms), 0)
        self._last_heard[record.device_id] = record.unix_ms
        return Chunk(record.data, record.protocol, record.unix_ms, quiet_ms, record.device_id)

    def close(self) -> None:
        self._records.close()
        super().close()
