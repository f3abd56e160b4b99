"""Lines, outlines and arrows as a hand draws them. One unit is the size of the writing beside them."""

from itertools import pairwise
from random import Random

import numpy as np

from inkd.layout.traces import Points
from lab.layout.corpus import Ink

OUTLINES = {
    "box": [-1 - 1j, -1 + 1j, 1 + 1j, 1 - 1j],
    "slanted": [-0.85 - 1j, -1.15 + 1j, 0.85 + 1j, 1.15 - 1j],
    "diamond": [-1j, -1, 1j, 1],
}


def jitter(rng: Random, spread: float) -> complex:
    return complex(rng.gauss(0, spread), rng.gauss(0, spread))


def freehand(rng: Random, corners: list[complex]) -> Points:
    """One stroke through the corners: bowed, shaky, and sometimes with a hook at an end."""
    share = np.linspace(0, 1, 14)
    sides = []
    for start, end in pairwise(corners):
        bow = sum(rng.gauss(0, 0.025 / n) * np.sin(n * np.pi * share) for n in (1, 2, 3, 5))
        sides.append(start + (end - start) * (share + 1j * bow / (1 + abs(end - start) / 15)))
    path = np.concatenate(sides)
    for _ in range(rng.choice([0, 0, 1, 3])):
        path[1:-1] = (path[:-2] + path[1:-1] + path[2:]) / 3
    hooks = [[path[end] + jitter(rng, 0.12)] if rng.random() < 0.3 else [] for end in (0, -1)]
    return np.concatenate([hooks[0], path, hooks[1]])


def polyline(rng: Random, corners: list[complex], lifts: float) -> Ink:
    """`lifts` is the chance that the pen lifts at a corner."""
    cuts = [0, *(n for n in range(1, len(corners) - 1) if rng.random() < lifts), len(corners) - 1]
    ink = []
    for first, last in pairwise(cuts):
        part = [corner + jitter(rng, 0.12) for corner in corners[first : last + 1]]
        backwards = len(cuts) > 2 and (part[-1] - part[0]).real + (part[-1] - part[0]).imag < 0
        ink.append(freehand(rng, part[::-1] if backwards and rng.random() < 0.7 else part))
    if rng.random() < 0.08:
        again, start = rng.choice(ink), rng.randrange(10)
        ink.append(again[start : start + rng.randint(3, 12)] + jitter(rng, 0.1))
    return ink


def outline(rng: Random, shape: str, centre: complex, half: complex, lifts: float) -> Ink:
    if shape in OUTLINES:
        ring = [
            centre + complex(c.real * half.real, c.imag * half.imag) + jitter(rng, 0.2)
            for c in OUTLINES[shape]
        ]
        start = rng.choice([0, 0, 0, 1, 3])
        ring = ring[start:] + ring[: start + 1]
        ink = polyline(rng, ring[:: rng.choice([1, 1, -1])], lifts)
        return ink if rng.random() < 0.5 else ink[:1] + ink[:0:-1]
    angle = rng.uniform(-3.5, -0.5) + np.linspace(0, rng.uniform(5.9, 7.3), 48) * rng.choice([-1, -1, 1])
    power = rng.choice([1, 1, 0.8, 0.5])
    x, y = (np.sign(wave) * np.abs(wave) ** power for wave in (np.cos(angle), np.sin(angle)))
    swell = 1 + 0.05 * np.sin(2 * angle + rng.uniform(0, 6)) + np.linspace(0, rng.gauss(0, 0.08), 48)
    path = np.asarray(centre + (x * half.real + 1j * y * half.imag) * swell, np.complex128)
    cut = rng.randint(15, 32)
    return [path[:cut], path[cut:][:: rng.choice([1, -1])]] if rng.random() < lifts / 3 else [path]


def arrow(rng: Random, route: list[complex], head: str, size: float, lifts: float) -> Ink:
    tip = route[-1] + jitter(rng, 0.1 * size)
    back = np.exp(1j * np.angle(route[-2] - route[-1])) * size * rng.uniform(0.7, 1.3)
    spread = rng.uniform(0.35, 0.9) * rng.choice([1, -1])
    left, right = (tip + back * np.exp(1j * side) + jitter(rng, 0.15 * size) for side in (spread, -spread))
    if head == "joined":
        return [freehand(rng, [*route, left, rng.choice([tip, right]), rng.choice([tip, right]) + 0.05])]
    heads = {
        "open": [[left, tip, right]],
        "closed": [rng.choice([[left, tip, right, left], [left, right, tip, left], [tip, left, right, tip]])],
        "barbs": [[left, tip][:: rng.choice([1, -1])], [right, tip][:: rng.choice([1, -1])]],
        "barred": [[left, tip, right], [left, right]],
        "filled": [
            [
                left,
                tip,
                right,
                left,
                *(rng.choice([left, tip, right]) + jitter(rng, 0.2 * size) for _ in range(5)),
            ]
        ],
        "shaded": [
            [left, tip, right],
            [tip + (side - tip) * rng.uniform(0.2, 1) for side in [left, right] * rng.randint(1, 4)],
        ],
        "none": [],
    }
    if head in ("closed", "barred") and rng.random() < 0.5:
        route = [*route[:-1], (left + right) / 2]
    return polyline(rng, route, lifts) + [freehand(rng, part) for part in heads[head]]
