"""From a pen's bytes to strokes: transport, ring, decoder, stroke builder, sink."""

from inkd.devices.capture import Capture
from inkd.devices.errors import DeviceError
from inkd.devices.settings import CaptureSettings
from inkd.devices.sink import Sink
from inkd.devices.spec import DeviceSpec, parse_spec

__all__ = ["Capture", "CaptureSettings", "DeviceError", "DeviceSpec", "Sink", "parse_spec"]
