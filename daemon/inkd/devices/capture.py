"""All receivers at once: a reader thread for each, one ring, and one pump that feeds the sink."""

import logging
import os
import threading
from collections.abc import Callable, Iterable
from typing import Any

from inkd.devices.discovery import find_receivers
from inkd.devices.reader import Reader, Task
from inkd.devices.receiver import Receiver, Tap
from inkd.devices.ring import Ring
from inkd.devices.settings import CaptureSettings
from inkd.devices.sink import Sink
from inkd.devices.spec import AUTO, DeviceSpec

log = logging.getLogger(__name__)


class Capture:
    """Starts once. Any thread may call it, but a sink or tap must not call `drain` or `stop`."""

    def __init__(
        self, specs: Iterable[DeviceSpec], sink: Sink, settings: CaptureSettings | None = None
    ) -> None:
        self._specs = list(specs)
        self._sink = sink
        self._settings = settings or CaptureSettings()
        self._ring: Ring[Task] = Ring(self._settings.ring_size)
        self._receivers: dict[str, Receiver] = {}
        self._taps: dict[object, Tap] = {}
        self._pump = threading.Thread(target=self._run_pump, name="pen pump", daemon=True)
        self._pumping = False
        self._lock = threading.Lock()

    @property
    def dropped(self) -> int:
        """Reports lost because the ring was full."""
        return self._ring.dropped

    def start(self) -> None:
        """Returns with every device open, or marked as failed in `devices`."""
        self._pumping = True
        self._pump.start()
        for spec in self._specs:
            self._attach(spec)
        if DeviceSpec(AUTO) in self._specs:
            for spec in find_receivers():
                self._attach(spec)

    def stop(self) -> None:
        """Passes on what has already arrived, and closes open strokes."""
        for reader in self._readers():
            reader.stop()
        with self._lock:
            if self._pumping:
                self._ring.put(self._end_pump)
                self._pump.join()

    def drain(self) -> None:
        """Returns once every byte that is readable now has gone through to the sink."""
        for reader in self._readers():
            reader.catch_up()
        reached = threading.Event()
        with self._lock:
            if not self._pumping:
                return
            self._ring.put(reached.set)
        reached.wait()

    def devices(self) -> list[dict[str, Any]]:
        return [receiver.describe() for receiver in list(self._receivers.values())]

    def receiver(self, device_id: str) -> Receiver | None:
        return next((r for r in list(self._receivers.values()) if r.describe()["id"] == device_id), None)

    def tap(self, callback: Tap) -> Callable[[], None]:
        """Calls back with each raw chunk, on the pump thread, until the returned function is called."""
        key = object()
        self._taps[key] = callback

        def remove() -> None:
            self._taps.pop(key, None)

        return remove

    def _attach(self, spec: DeviceSpec) -> None:
        # Two readers on one node would double its ink or share out its bytes.
        if spec.path is not None and (node := os.path.realpath(spec.path)) not in self._receivers:
            receiver = Receiver(spec.kind, spec.path, self._sink, self._settings, self._call_taps)
            self._receivers[node] = receiver
            receiver.open(self._ring)

    def _readers(self) -> list[Reader]:
        return [receiver.reader for receiver in list(self._receivers.values()) if receiver.reader]

    def _call_taps(self, device_id: str, protocol: str, unix_ms: float, data: bytes) -> None:
        for tap in list(self._taps.values()):
            try:
                tap(device_id, protocol, unix_ms, data)
            except Exception:
                log.exception("%s: a tap failed", device_id)

    def _run_pump(self) -> None:
        while self._pumping:
            try:
                self._ring.take()()
            except Exception:
                log.exception("a report could not be handled")

    def _end_pump(self) -> None:
        self._pumping = False
