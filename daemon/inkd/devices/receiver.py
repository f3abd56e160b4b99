"""One device, from opening to unplugging: its state, its dialogue and its pens."""

import errno
import logging
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from inkd.devices.drivers import DRIVERS
from inkd.devices.errors import DeviceError
from inkd.devices.events import Dialogue, Signal, Status
from inkd.devices.pen import Pen
from inkd.devices.reader import Reader, Task
from inkd.devices.ring import Ring
from inkd.devices.settings import CaptureSettings
from inkd.devices.sink import Sink
from inkd.devices.transports import Chunk, open_transport

log = logging.getLogger(__name__)

Tap = Callable[[str, str, float, bytes], None]
"""Takes a device's id, its protocol, a time in Unix ms and the raw bytes."""

CONNECTED, CLOSED, FAILED = "connected", "closed", "failed"
_UNPLUGGED = (errno.EIO, errno.ENODEV, errno.EPIPE, errno.ECONNRESET)


class Receiver:
    """The `on_` methods run on the pump thread."""

    def __init__(self, kind: str, path: Path, sink: Sink, settings: CaptureSettings, tap: Tap) -> None:
        self._id = f"{kind}:{path}"
        self._kind = kind
        self._path = path
        self._sink = sink
        self._settings = settings
        self._tap = tap
        self._pens: dict[tuple[str, str], Pen] = {}
        self._dialogue: Dialogue | None = None
        self._facts: dict[str, Any] = {"state": CLOSED, "battery": None, "error": None}
        self.reader: Reader | None = None

    def open(self, ring: Ring[Task]) -> None:
        """A device that cannot be opened says why in its description, and harms no other."""
        try:
            transport = open_transport(self._kind, self._path, self._settings)
        except (OSError, DeviceError) as error:
            self._fail(error)
            ring.put(self._announce)
            return
        log.info("%s: connected", self._id)
        self._update(state=CONNECTED)
        ring.put(self._announce)
        self.reader = Reader(transport, ring, self, self._settings.silence_ms)
        if transport.takes_commands and (dialogue := DRIVERS[self._kind].dialogue):
            self._dialogue = dialogue()
            self._send(self._dialogue.start())
        self.reader.start()

    def describe(self) -> dict[str, Any]:
        identity = {"id": self._id, "protocol": self._kind, "path": str(self._path)}
        return identity | self._facts | {"dropped": self.reader.dropped if self.reader else 0}

    def on_chunk(self, chunk: Chunk) -> None:
        pen = self._pens.get((chunk.pen, chunk.protocol)) or self._add_pen(chunk)
        if chunk.data:
            self._tap(pen.id, chunk.protocol, chunk.unix_ms, chunk.data)
            pen.feed(chunk)
        else:
            pen.break_off()

    def on_silence(self) -> None:
        for pen in self._pens.values():
            pen.fall_silent()
        if self._dialogue:
            self._send(self._dialogue.on_silence())

    def on_overflow(self) -> None:
        self._break_off()
        log.warning("%s: reports came faster than they were handled, and some are lost", self._id)
        self._announce()

    def on_end(self, error: Exception | None) -> None:
        self._break_off()
        if error is None or (isinstance(error, OSError) and error.errno in _UNPLUGGED):
            log.info("%s: closed", self._id)
            self._update(state=CLOSED)
        else:
            self._fail(error)
        self._announce()

    def _add_pen(self, chunk: Chunk) -> Pen:
        pen_id = f"{self._id}#{len(self._pens) + 1}" if self._pens else self._id
        pen = Pen(pen_id, DRIVERS[chunk.protocol], self._sink, self._settings, self._on_news)
        self._pens[chunk.pen, chunk.protocol] = pen
        return pen

    def _on_news(self, event: Status | Signal) -> None:
        if self._dialogue:
            self._send(self._dialogue.on_event(event))
        if isinstance(event, Status) and self._facts.get(event.name) != event.value:
            self._update(**{event.name: event.value})
            self._announce()

    def _send(self, commands: Iterable[bytes]) -> None:
        assert self.reader
        for command in commands:
            self.reader.send(command)

    def _break_off(self) -> None:
        for pen in self._pens.values():
            pen.break_off()

    def _fail(self, error: Exception) -> None:
        reason = error.strerror if isinstance(error, OSError) and error.strerror else str(error)
        log.error(
            "%s: %s", self._id, reason, exc_info=None if isinstance(error, OSError | DeviceError) else error
        )
        self._update(state=FAILED, error=reason)

    def _update(self, **facts: object) -> None:
        self._facts = self._facts | facts  # Replaced whole, because other threads read it.

    def _announce(self) -> None:
        try:
            self._sink.device_changed(self.describe())
        except Exception:
            log.exception("%s: a change of state was not taken", self._id)
