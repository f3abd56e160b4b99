"""What decoders make of bytes, and the two roles that a driver fills. Neither role does I/O."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple, Protocol


class Sample(NamedTuple):
    """The tip is on the paper, here. Millimetres."""

    x: float
    y: float
    pressure: float | None = None
    address: str | None = None
    pen_ms: int | None = None


class PenClock(NamedTuple):
    """What the pen's own clock shows now."""

    pen_ms: int


class Status(NamedTuple):
    """A fact for the device's description, such as its battery or firmware."""

    name: str
    value: str | int


class Signal(Enum):
    PEN_UP = auto()
    MODE_BUTTON = auto()


Event = Sample | PenClock | Status | Signal


class Decoder(Protocol):
    def feed(self, data: bytes) -> list[Event]:
        """Takes the next bytes, cut anywhere. Never raises."""

    def flush(self) -> list[Event]:
        """The stream has paused: gives up waiting for bytes that would settle a doubt."""


class Dialogue(Protocol):
    """The host's side of a conversation. Each method returns the commands to send."""

    def start(self) -> Sequence[bytes]: ...

    def on_event(self, event: Status | Signal) -> Sequence[bytes]: ...

    def on_silence(self) -> Sequence[bytes]:
        """Called once when nothing has followed the last command or report."""
