"""Simulated PC Notes Takers. The real layout is unknown, so each of these packs its distances differently."""

import random
from dataclasses import dataclass, field
from math import hypot, inf

from inkd.devices.pcnt_packets import packets
from inkd.devices.pcnt_sheet import MARKS


def bits(*runs):
    """The places of a number's bits, highest first, from runs of (byte, highest bit, lowest bit)."""
    return [(byte, bit) for byte, high, low in runs for bit in range(high, low - 1, -1)]


LAYOUTS = {
    "high byte first": {"left": bits((0, 6, 0), (1, 6, 0)), "right": bits((6, 6, 0), (7, 6, 0))},
    "low byte first": {"left": bits((9, 6, 0), (8, 6, 0)), "right": bits((3, 6, 0), (2, 6, 0)), "delay": -9},
    "bit-packed": {
        "left": bits((1, 3, 0), (2, 6, 0), (3, 6, 4)),
        "right": bits((3, 3, 0), (4, 6, 0), (5, 6, 4)),
        "spacing": 90,
    },
    "16 bits in three bytes": {
        "left": bits((4, 1, 0), (3, 6, 0), (2, 6, 0)),
        "right": bits((7, 1, 0), (6, 6, 0), (5, 6, 0)),
        "per_mm": 170,
    },
    "13 bits, split": {"left": bits((1, 5, 0), (7, 6, 0)), "right": bits((2, 5, 0), (8, 6, 0)), "per_mm": 22},
    "in the optional bytes": {"left": bits((0, 6, 0), (1, 6, 0)), "right": bits((11, 6, 0), (12, 6, 0))},
    "counting down": {
        "left": bits((2, 6, 0), (3, 6, 0)),
        "right": bits((4, 6, 0), (5, 6, 0)),
        "per_mm": -40,
        "delay": -390,
    },
    "clipped askew": {"left": bits((4, 6, 0), (5, 6, 0)), "right": bits((0, 6, 0), (1, 6, 0)), "tilt": 0.12},
}


@dataclass
class Pcnt:
    """Bits that hold no distance hold a counter, a checksum or noise."""

    left: list
    right: list
    per_mm: float = 44
    delay: float = 14
    spacing: float = 70
    tilt: float = 0
    noise: float = 0.05
    """The standard deviation of each distance, in mm."""
    strays: float = 0.02
    seed: int = 0
    count: int = field(default=0, init=False)

    def __post_init__(self):
        self.random = random.Random(self.seed)

    def packet(self, place):
        self.count += 1
        packet = [self.random.randrange(128) for _ in range(13)]
        packet[8:10] = divmod(self.count % 2**14, 128)
        for side, places in ((-1, self.left), (1, self.right)):
            sensor = 105 + 3j + side * self.spacing / 2 * complex(1, self.tilt)
            path = hypot(abs(place - sensor), 6) + self.random.gauss(0, self.noise)
            if self.random.random() < self.strays / 2:
                path += self.random.uniform(20, 60)  # An echo.
            value = round((path + self.delay) * self.per_mm)
            for power, (byte, bit) in enumerate(reversed(places)):
                packet[byte] = packet[byte] & ~(1 << bit) | (value >> power & 1) << bit
        packet[10] = sum(packet[:10]) % 128
        packet[0] |= 0x80
        return bytes(packet[: 11 if self.random.random() < 0.25 else 13])

    def stroke(self, places):
        data = b"".join(map(self.packet, places))
        return data + bytes(-len(data) % 8)

    def taps(self, aim=0.1, marks=MARKS):
        """`aim` is the standard deviation of the hand on each axis, in mm."""
        gauss = self.random.gauss
        return [self.stroke([mark + complex(gauss(0, aim), gauss(0, aim))] * 40) for mark in marks]


def page_errors(calibration, layout):
    """How far the calibration misplaces noiseless packets, on a grid over an A4 page below the receiver."""
    exact = Pcnt(**layout, noise=0, strays=0)
    for place in (complex(x, y) for x in range(10, 201, 19) for y in range(30, 291, 20)):
        found = calibration.locate(packets(exact.stroke([place] * 12), calibration.packet_size)[0])
        yield inf if found is None else abs(found - place)
