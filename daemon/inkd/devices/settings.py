"""What the owner can tune about capture."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from inkd.devices.errors import DeviceError
from inkd.devices.pcnt_geometry import Calibration

CLIP_POSITIONS = ("top", "left", "right")
NEO_PASSWORD_BYTES = 16
# Beyond these, a place would overflow a stroke, or a wait its timer.
_RANGES = {
    "pegasus_units_per_mm": (1, 10**6),
    "evdev_units_per_mm": (1, 10**6),
    "silence_ms": (0, 10**6),
    "replay_speed": (0.001, math.inf),
}


@dataclass(frozen=True)
class CaptureSettings:
    pegasus_units_per_mm: float = 50
    pegasus_clip: str = "top"
    """Where on the sheet the receiver is clipped."""
    evdev_units_per_mm: float = 100
    """For a tablet that does not state its own resolution."""
    anoto_service_name: str = "ANOTO STREAMING"
    """The Bluetooth service that the pen looks for. Empty, no service is offered."""
    neo_password: str = field(default="", repr=False)
    replay_speed: float = 1.0
    """2 plays a recording twice as fast as it was written; infinity plays it without pauses."""
    ring_size: int = 8192
    """In reports of up to 64 bytes: over a minute of writing."""
    silence_ms: float = 600
    """An open stroke ends when its pen has sent nothing for this long."""
    pcnt_calibration: Callable[[], Calibration | None] = lambda: None
    """The daemon sets it; it is no key of the config."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, str) and not value.isprintable():
                raise DeviceError(f"{name} must not contain control characters")
            if isinstance(value, int | float) and not value > 0:
                raise DeviceError(f"{name} must be above 0, not {value}")
            if value == math.inf and name != "replay_speed":
                raise DeviceError(f"{name} must be finite")
        for name, (least, most) in _RANGES.items():
            if (value := getattr(self, name)) < least:
                raise DeviceError(f"{name} must be at least {least}")
            if value > most:
                raise DeviceError(f"{name} must be at most {most:,}")
        if self.pegasus_clip not in CLIP_POSITIONS:
            raise DeviceError(f"pegasus_clip must be top, left or right, not {self.pegasus_clip!r}")
        if len(self.neo_password.encode()) > NEO_PASSWORD_BYTES:
            raise DeviceError(f"neo_password must have at most {NEO_PASSWORD_BYTES} bytes")
