"""A PC Notes Taker's calibration: from a packet to two distances, and from those to a place on the paper."""

import json
from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from inkd.devices.errors import DeviceError
from inkd.devices.pcnt_packets import BITS, LONG, SHORT
from inkd.ink.stroke import Floats

Packets = NDArray[np.int64]
"""One packet a row."""

_FORMAT = 1
# Further from the sheet's corner than any ultrasound pen reaches.
_REACH_MM = 1000
# Far beyond any fit, and short of overflowing when squared twice.
_LARGEST_NUMBER = 1e30


@dataclass(frozen=True)
class Field:
    """`width` bits, `shift` bits up, of the number that the bytes at `offsets` spell, high part first."""

    offsets: tuple[int, ...]
    shift: int
    width: int

    def read(self, packets: Packets) -> Packets:
        joined = packets[:, self.offsets[0]]
        for offset in self.offsets[1:]:
            joined = joined << BITS | packets[:, offset]
        return joined >> self.shift & (1 << self.width) - 1


@dataclass(frozen=True)
class Sensor:
    """A microphone at (x, y). Sound reaches it over `scale * field + delay` millimetres."""

    field: Field
    x: float
    y: float
    scale: float
    delay: float
    height_squared: float
    """The square of the part of that path which is not along the paper."""

    def squared_radii(self, packets: Packets) -> Floats:
        return np.square(self.scale * self.field.read(packets) + self.delay) - self.height_squared


def triangulate(left: Sensor, right: Sensor, packets: Packets) -> NDArray[np.complex128]:
    """Each packet's x + iy, or NaN where its circles do not meet."""
    origin = complex(left.x, left.y)
    baseline = complex(right.x, right.y) - origin
    spacing, squared = abs(baseline), left.squared_radii(packets)
    along = (squared - right.squared_radii(packets) + spacing**2) / (2 * spacing)
    with np.errstate(invalid="ignore"):
        places: NDArray[np.complex128] = along + 1j * np.sqrt(squared - along**2)
    return origin + places * (baseline / spacing)


@dataclass(frozen=True)
class Calibration:
    """`left` and `right` are as seen from the paper."""

    left: Sensor
    right: Sensor
    error_mm: float
    """The worst miss among the marks that were not fitted."""

    @property
    def packet_size(self) -> int:
        return SHORT if max(self.left.field.offsets + self.right.field.offsets) < SHORT else LONG

    def locate(self, packet: bytes) -> complex | None:
        place = complex(triangulate(self.left, self.right, np.array([list(packet)], np.int64))[0])
        return place if abs(place) < _REACH_MM else None

    def to_json(self) -> str:
        return json.dumps({"format": _FORMAT, **asdict(self)}, indent=2) + "\n"

    @classmethod
    def from_json(cls, text: bytes) -> Self:
        try:
            saved = json.loads(text)
            if saved["format"] != _FORMAT:
                raise DeviceError(f"it has format {saved['format']!r}; this inkd reads format {_FORMAT}")
            left, right = _sensor(**saved["left"]), _sensor(**saved["right"])
            if abs(complex(left.x - right.x, left.y - right.y)) < 1 / _LARGEST_NUMBER:
                raise DeviceError("its sensors are in one place")
            return cls(left, right, _finite(saved["error_mm"]))
        except KeyError as error:
            raise DeviceError(f"it lacks {error}") from None
        except (ValueError, TypeError, OverflowError, RecursionError) as error:
            raise DeviceError(f"it is damaged: {error}") from None


def _sensor(field: Any, **numbers: float) -> Sensor:
    match field:
        case {"offsets": [_, *_] as offsets, "shift": int(shift), "width": int(width)}:
            within = all(type(offset) is int and 0 <= offset < LONG for offset in offsets)
            if within and 0 <= shift < shift + width <= BITS * len(offsets) < 64:
                finite = {name: _finite(number) for name, number in numbers.items()}
                return Sensor(Field(tuple(offsets), shift, width), **finite)
    raise ValueError("a field lies outside the packet")


def _finite(number: float) -> float:
    if not abs(number) < _LARGEST_NUMBER:
        raise ValueError(f"it holds {number}")
    return float(number)
