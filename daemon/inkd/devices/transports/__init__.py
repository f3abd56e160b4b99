"""Where pen bytes come from. What a path is decides how it is read."""

import os
from pathlib import Path

from inkd.devices.drivers import DRIVERS
from inkd.devices.errors import DeviceError
from inkd.devices.record_file import is_recording
from inkd.devices.settings import CaptureSettings
from inkd.devices.spec import REPLAY
from inkd.devices.transports.base import Chunk, Transport
from inkd.devices.transports.libusb import USB_NODES, Usb
from inkd.devices.transports.replay import Replay
from inkd.devices.transports.streams import OPEN_FLAGS, Fifo, Hidraw, SerialPort, Stream
from inkd.devices.transports.tablet import Tablet

__all__ = ["Chunk", "Transport", "open_transport"]


def open_transport(kind: str, path: Path, settings: CaptureSettings) -> Transport:
    """Raises OSError or DeviceError."""
    if kind == REPLAY:
        return Replay(path, settings.replay_speed)
    node = Path(os.path.realpath(path))
    if node.is_relative_to(USB_NODES):
        return Usb(kind, node, DRIVERS[kind])
    if path.is_fifo():
        return Fifo(kind, path)
    if path.is_char_device():
        if node.name.startswith("hidraw"):
            return Hidraw(kind, os.open(path, os.O_RDWR | OPEN_FLAGS))
        if node.name.startswith("event"):
            if kind != "evdev":
                raise DeviceError(f"it is an input device: use evdev:{path}")
            return Tablet(kind, path)
        return SerialPort(kind, path, DRIVERS[kind].serial_commands)
    if is_recording(path):
        raise DeviceError(f"it is a recording: use replay:{path}")
    return Stream(kind, os.open(path, os.O_RDONLY | OPEN_FLAGS))
