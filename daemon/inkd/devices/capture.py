"""All receivers at once: a reader thread for each, one ring, and one pump that feeds the sink."""

import logging
import threading
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from inkd.devices.bluez import SerialProfile
from inkd.devices.hotplug import HotPlug
from inkd.devices.plugboard import Plugboard
from inkd.devices.reader import Reader, Task
from inkd.devices.receiver import Receiver, Tap
from inkd.devices.ring import Ring
from inkd.devices.scheduling import wake_promptly
from inkd.devices.settings import CaptureSettings
from inkd.devices.sink import Sink
from inkd.devices.spec import AUTO, DeviceSpec
from inkd.devices.transports.streams import Stream

log = logging.getLogger(__name__)

_BLUETOOTH_PROTOCOL = "anoto"


class Capture:
    """Starts once. Any thread may call it, but a sink or tap must not call `drain` or `stop`."""

    def __init__(
        self, specs: Iterable[DeviceSpec], sink: Sink, settings: CaptureSettings | None = None
    ) -> None:
        self._specs = list(specs)
        self._sink = sink
        self._settings = settings or CaptureSettings()
        self._ring: Ring[Task] = Ring(self._settings.ring_size)
        self._board = Plugboard(self._ring, self._make_receiver)
        self._running = ExitStack()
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
        self._running.callback(self._board.close)
        hot_plug = HotPlug(self._specs, self._board)
        hot_plug.start()
        self._running.callback(hot_plug.stop)
        if DeviceSpec(AUTO) in self._specs and (name := self._settings.anoto_service_name):
            profile = SerialProfile(name, self._take_call, self._hang_up)
            profile.start()
            self._running.callback(profile.stop)

    def stop(self) -> None:
        """Passes on what has already arrived, and closes open strokes."""
        self._running.close()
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
        return [receiver.describe() for receiver in list(self._board.receivers.values())]

    def receiver(self, device_id: str) -> Receiver | None:
        """The device's latest connection."""
        return self._board.receivers.get(device_id)

    def tap(self, callback: Tap) -> Callable[[], None]:
        """Calls back with each raw chunk, on the pump thread, until the returned function is called."""
        key = object()
        self._taps[key] = callback

        def remove() -> None:
            self._taps.pop(key, None)

        return remove

    def _make_receiver(self, device_id: str, kind: str, path: Path) -> Receiver:
        return Receiver(kind, path, self._sink, self._settings, self._call_taps, device_id)

    def _take_call(self, address: str, descriptor: int) -> None:
        link = Stream(_BLUETOOTH_PROTOCOL, descriptor)
        self._board.plug(f"{_BLUETOOTH_PROTOCOL}:{address}", _BLUETOOTH_PROTOCOL, Path(address), link)

    def _hang_up(self, address: str) -> None:
        self._board.unplug(f"{_BLUETOOTH_PROTOCOL}:{address}")

    def _readers(self) -> list[Reader]:
        return [receiver.reader for receiver in list(self._board.receivers.values()) if receiver.reader]

    def _call_taps(self, device_id: str, protocol: str, unix_ms: float, data: bytes) -> None:
        for tap in list(self._taps.values()):
            try:
                tap(device_id, protocol, unix_ms, data)
            except Exception:
                log.exception("%s: a tap failed", device_id)

    def _run_pump(self) -> None:
        wake_promptly()
        while self._pumping:
            try:
                self._ring.take()()
            except Exception:
                log.exception("a report could not be handled")

    def _end_pump(self) -> None:
        self._pumping = False
