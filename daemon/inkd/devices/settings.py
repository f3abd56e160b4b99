"""What the owner can tune about capture."""

import math
from dataclasses import dataclass

from inkd.devices.errors import DeviceError


@dataclass(frozen=True)
class CaptureSettings:
    pegasus_units_per_mm: float = 50
    replay_speed: float = 1.0
    """2 plays a recording twice as fast as it was written; infinity plays it without pauses."""
    ring_size: int = 8192
    """In reports of up to 64 bytes: over a minute of writing."""
    silence_ms: float = 600
    """An open stroke ends when its pen has sent nothing for this long."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not value > 0:
                raise DeviceError(f"{name} must be above 0, not {value}")
            if math.isinf(value) and name != "replay_speed":
                raise DeviceError(f"{name} must be finite")
