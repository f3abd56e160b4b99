"""One device, from opening to unplugging: its state, its dialogue and its pens."""

import errno
import logging
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

from inkd.devices.dock import Dock, Line
from inkd.devices.drivers import DRIVERS
from inkd.devices.errors import DeviceError
from inkd.devices.events import Dialogue, Signal, Status
from inkd.devices.pen import Pen
from inkd.devices.reader import Reader, Task
from inkd.devices.ring import Ring
from inkd.devices.settings import CaptureSettings
from inkd.devices.sink import Sink
from inkd.devices.transports import Chunk, Transport, open_transport

log = logging.getLogger(__name__)

Tap = Callable[[str, str, float, bytes], None]
"""Takes a device's id, its protocol, a time in Unix ms and the raw bytes."""

CONNECTED, CLOSED, FAILED = "connected", "closed", "failed"
_UNPLUGGED = (errno.EIO, errno.ENODEV, errno.EPIPE, errno.ECONNRESET)


class Receiver:
    """The `on_` methods run on the pump thread."""

    def __init__(
        self,
        kind: str,
        path: Path,
        sink: Sink,
        settings: CaptureSettings,
        tap: Tap,
        device_id: str | None = None,
    ) -> None:
        self.id = device_id or f"{kind}:{path}"
        self._kind = kind
        self._path = path
        self._sink = sink
        self._settings = settings
        self._tap = tap
        self._pens: dict[tuple[str, str], Pen] = {}
        self._dialogue: Dialogue | None = None
        self._line: Line | None = None
        self._awaited_dock: Dock | None = None
        self._facts: dict[str, Any] = {"state": CLOSED, "battery": None, "error": None}
        self.reader: Reader | None = None

    def open(self, ring: Ring[Task], transport: Transport | None = None) -> None:
        """A device that cannot be opened says why in its description, and harms no other."""
        try:
            transport = transport or open_transport(self._kind, self._path, self._settings)
        except (OSError, DeviceError) as error:
            self._fail(error)
            ring.put(self._announce)
            return
        log.info("%s: connected", self.id)
        self._update(state=CONNECTED)
        ring.put(self._announce)
        self.reader = Reader(transport, ring, self, self._settings.silence_ms)
        if transport.takes_commands:
            self._start_talking(self.reader, ring)
        self.reader.start()

    def describe(self) -> dict[str, Any]:
        identity = {"id": self.id, "protocol": self._kind, "path": str(self._path)}
        return identity | self._facts | {"dropped": self.reader.dropped if self.reader else 0}

    def on_chunk(self, chunk: Chunk) -> None:
        pen = self._pens.get((chunk.pen, chunk.protocol)) or self._add_pen(chunk)
        if not chunk.data:
            pen.break_off()
        elif live := self._line.hear(chunk.data) if self._line else chunk.data:
            self._tap(pen.id, chunk.protocol, chunk.unix_ms, live)
            pen.feed(chunk._replace(data=live))

    def on_silence(self) -> None:
        for pen in self._pens.values():
            pen.fall_silent()
        if self._dialogue:
            self._send(self._dialogue.on_silence())

    def on_overflow(self) -> None:
        self._break_off()
        log.warning("%s: reports came faster than they were handled, and some are lost", self.id)
        self._announce()

    def on_end(self, error: Exception | None) -> None:
        if self._line:
            self._line.hang_up()
        self._break_off()
        if error is None or (isinstance(error, OSError) and error.errno in _UNPLUGGED):
            log.info("%s: closed", self.id)
            self._update(state=CLOSED)
        else:
            self._fail(error)
        self._announce()

    def _start_talking(self, reader: Reader, ring: Ring[Task]) -> None:
        def report(name: str, value: str | int) -> None:
            ring.put(partial(self._note, Status(name, value)))

        driver = DRIVERS[self._kind]
        if driver.memory:
            self._line = Line(reader.send, report)
            self._awaited_dock = Dock(self.id, driver.memory(self._line, self._settings), self._line)
        if driver.dialogue:
            self._dialogue = driver.dialogue(self._settings)
            self._send(self._dialogue.start())
        else:
            ring.put(self._dock)

    def _dock(self) -> None:
        dock, self._awaited_dock = self._awaited_dock, None
        if dock:
            self._sink.docked(dock)

    def _add_pen(self, chunk: Chunk) -> Pen:
        pen_id = f"{self.id}#{len(self._pens) + 1}" if self._pens else self.id
        pen = Pen(pen_id, DRIVERS[chunk.protocol], self._sink, self._settings, self._on_news)
        self._pens[chunk.pen, chunk.protocol] = pen
        return pen

    def _on_news(self, event: Status | Signal) -> None:
        if self._dialogue:
            self._send(self._dialogue.on_event(event))
        if isinstance(event, Status):
            self._note(event)
            if event.name == "firmware":
                self._dock()

    def _note(self, fact: Status) -> None:
        if self._facts.get(fact.name) != fact.value:
            self._update(**{fact.name: fact.value})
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
            "%s: %s", self.id, reason, exc_info=None if isinstance(error, OSError | DeviceError) else error
        )
        self._update(state=FAILED, error=reason)

    def _update(self, **facts: object) -> None:
        self._facts = self._facts | facts  # Replaced whole, because other threads read it.

    def _announce(self) -> None:
        try:
            self._sink.device_changed(self.describe())
        except Exception:
            log.exception("%s: a change of state was not taken", self.id)
