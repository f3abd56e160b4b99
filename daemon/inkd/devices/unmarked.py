"""What the decoders of streams without sync marks share."""

from abc import ABC, abstractmethod

from inkd.devices.events import Event


class UnmarkedDecoder(ABC):
    """After garbage, only the bytes that follow a report can confirm it, or else a pause."""

    def __init__(self) -> None:
        self._pending = b""
        self._aligned = True

    def feed(self, data: bytes) -> list[Event]:
        return self._decode(self._pending + data, more_to_come=True)

    def flush(self) -> list[Event]:
        return self._decode(self._pending, more_to_come=False)

    @abstractmethod
    def _decode(self, data: bytes, more_to_come: bool) -> list[Event]:
        """Leaves what it cannot settle yet in `_pending`."""
