"""What inkd knows about one pen protocol."""

from collections.abc import Callable
from dataclasses import dataclass, field

from inkd.devices.dock import Line, Memory
from inkd.devices.events import Decoder, Dialogue
from inkd.devices.settings import CaptureSettings


@dataclass(frozen=True)
class UsbPipe:
    """Where pyusb finds the pen's bytes."""

    interface: int = 0
    alternate: int = 0
    endpoint_in: int = 0x81
    endpoint_out: int | None = None
    """Without one, commands go by control transfer."""
    packet_size: int = 64


@dataclass(frozen=True)
class Driver:
    decoder: Callable[[CaptureSettings], Decoder]
    dialogue: Callable[[CaptureSettings], Dialogue] | None = None
    """Held only over a transport that takes commands."""
    serial_commands: bool = False
    """Whether a serial port counts as such a transport."""
    usb_ids: tuple[tuple[int, int], ...] = ()
    """The vendor and product ids that `auto` looks for."""
    hid_ids: tuple[tuple[int, int], ...] = ()
    """Likewise, for Bluetooth HID."""
    usb_pipe: UsbPipe = field(default_factory=UsbPipe)
    memory: Callable[[Line, CaptureSettings], Memory] | None = None
    """For a device that stores notes. If it has a dialogue, it is docked once it names its firmware."""
