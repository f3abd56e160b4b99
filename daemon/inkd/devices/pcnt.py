"""The Pegasus PC Notes Taker and its kin. They yield ink only once they are calibrated."""

from collections.abc import Callable

from inkd.devices.driver import Driver, UsbPipe
from inkd.devices.events import Event, Sample
from inkd.devices.pcnt_geometry import Calibration
from inkd.devices.pcnt_packets import Framer

PROTOCOL = "pcnt"


class PcntDecoder:
    def __init__(self, calibration: Callable[[], Calibration | None]) -> None:
        """Asks for the calibration at every chunk, so a new one applies at once."""
        self._current = calibration
        self._calibration: Calibration | None = None
        self._framer = Framer()

    def feed(self, data: bytes) -> list[Event]:
        if (calibration := self._current()) is None:
            return []
        if calibration is not self._calibration:
            self._calibration, self._framer = calibration, Framer(calibration.packet_size)
        events: list[Event] = []
        for found in self._framer.feed(data):
            if not isinstance(found, bytes):
                events.append(found)
            elif (place := calibration.locate(found)) is not None:
                events.append(Sample(place.real, place.imag))
        return events

    def flush(self) -> list[Event]:
        return []


DRIVER = Driver(
    decoder=lambda settings: PcntDecoder(settings.pcnt_calibration),
    # IOGEAR's Digital Scribe and Seiko's InkLink. The PC Notes Taker's own id is taken to be one of them.
    usb_ids=((0x0E20, 0x0100), (0x0E20, 0x0200)),
    usb_pipe=UsbPipe(packet_size=8),
)
