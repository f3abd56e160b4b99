"""Saving a receiver's raw bytes, through the daemon or straight from the device."""

import threading
from typing import Any

from inkd.devices.capture import Capture
from inkd.devices.errors import DeviceError
from inkd.devices.receiver import CONNECTED
from inkd.devices.record_file import Record, RecordingWriter, read_recording
from inkd.devices.spec import DeviceSpec

__all__ = ["Record", "RecordingWriter", "read_recording", "record_device"]


def record_device(spec: DeviceSpec, writer: RecordingWriter, stop: threading.Event) -> None:
    """Records until `stop` is set, and sets it itself when the device ends or the disk fails."""
    _Recorder(spec, writer, stop).run()


class _Recorder:
    def __init__(self, spec: DeviceSpec, writer: RecordingWriter, stop: threading.Event) -> None:
        self._spec = spec
        self._writer = writer
        self._stop = stop
        self._capture = Capture([spec], self)
        self._started = False
        self._failure: DeviceError | None = None

    def run(self) -> None:
        self._capture.tap(self._save)
        self._capture.start()
        try:
            self._started = True
            self._stop_if_all_ended()
            self._stop.wait()
        finally:
            self._capture.stop()
        if self._failure:
            raise self._failure
        devices = self._capture.devices()
        if not devices:
            raise DeviceError(f"device {self._spec}: there is no receiver to record")
        if errors := [f"{device['id']}: {device['error']}" for device in devices if device["error"]]:
            raise DeviceError("; ".join(errors))

    def point(self, *_: object, **__: object) -> None:
        """Only the raw bytes are wanted."""

    stroke = docked = point

    def device_changed(self, description: dict[str, Any]) -> None:
        if self._started:
            self._stop_if_all_ended()

    def _stop_if_all_ended(self) -> None:
        if all(device["state"] != CONNECTED for device in self._capture.devices()):
            self._stop.set()

    def _save(self, device_id: str, protocol: str, unix_ms: float, data: bytes) -> None:
        try:
            self._writer.write(device_id, protocol, unix_ms, data)
        except DeviceError as error:
            self._failure = error
            self._stop.set()
