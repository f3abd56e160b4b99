"""From a pen's bytes to strokes: transport, ring, decoder, stroke builder, sink."""

from inkd.devices.errors import DeviceError
from inkd.devices.settings import CaptureSettings
from inkd.devices.sink import Sink

__all__ = ["CaptureSettings", "DeviceError", "Sink"]
