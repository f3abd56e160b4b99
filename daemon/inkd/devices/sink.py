"""Where captured ink goes."""

from typing import Any, Protocol

from inkd.devices.dock import Dock
from inkd.ink import Stroke


class Sink(Protocol):
    """Called on the capture's one pump thread. An exception is logged, and capture goes on."""

    def point(
        self, device: str, x: float, y: float, t: float, pressure: float | None, address: str | None
    ) -> None:
        """One more point of the device's open stroke. Every point comes again in the next `stroke`."""

    def stroke(self, device: str, stroke: Stroke, address: str | None) -> None:
        """A finished stroke. `address` names its page, if the paper has a pattern."""

    def device_changed(self, description: dict[str, Any]) -> None:
        """A device's new entry in `Capture.devices`."""

    def docked(self, dock: Dock) -> None:
        """A device is ready to give its stored notes. Its replies pass through this thread: use another."""
