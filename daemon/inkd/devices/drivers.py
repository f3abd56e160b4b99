"""The table of pen protocols."""

from collections.abc import Callable
from dataclasses import dataclass

from inkd.devices.anoto import AnotoDecoder
from inkd.devices.events import Decoder, Dialogue
from inkd.devices.pegasus import PegasusDecoder, PegasusDialogue
from inkd.devices.settings import CaptureSettings


@dataclass(frozen=True)
class Driver:
    decoder: Callable[[CaptureSettings], Decoder]
    dialogue: Callable[[], Dialogue] | None = None
    """Held only over a transport that takes commands."""
    usb_ids: tuple[tuple[int, int], ...] = ()
    """The vendor and product ids that `auto` looks for."""


DRIVERS = {
    "pegasus": Driver(
        decoder=lambda settings: PegasusDecoder(settings.pegasus_units_per_mm),
        dialogue=PegasusDialogue,
        usb_ids=((0x0E20, 0x0101),),
    ),
    "anoto": Driver(decoder=lambda _: AnotoDecoder()),
}
