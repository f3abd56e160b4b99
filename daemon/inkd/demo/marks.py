"""Synthetic proofreading marks, as tidy or as careless as asked."""

import numpy as np
from numpy.random import Generator

from inkd.ink import Box, Stroke
from inkd.proofing.shapes import CARETS_DOWN, CARETS_UP, INSERT_SPACES, TRANSPOSES, Symbol
from inkd.proofing.shapes.trace import Trace, distances, extent, spaced

_CARETS = CARETS_UP + CARETS_DOWN
_FLIPPED = (*CARETS_DOWN, Symbol.INSERT_SPACE_RISING, Symbol.TRANSPOSE_UNDER)
_LINES = (Symbol.STRIKE, Symbol.BAR)
_DENSE = 240


def draw(symbol: Symbol, box: Box, seed: int = 0, mess: float = 0.3) -> Stroke:
    """A mark that fills the box. `mess` runs from 0, as if ruled, to 1. The stroke has no times."""
    rng = np.random.default_rng(seed)
    corners = _skeleton(symbol, rng, mess)
    if symbol in _FLIPPED:
        corners = corners.conj()
    corners = _fitted(corners, box)
    if symbol not in _LINES:
        corners = corners + corners.imag * mess * rng.uniform(-0.35, 0.35) * min(1, box.width / box.height)
        corners = corners + 1j * corners.real * mess * rng.uniform(-0.2, 0.2) * min(1, box.height / box.width)
    if symbol in _CARETS:
        corners = _with_sides(corners, symbol, box, rng, mess)
    points = spaced(_fitted(corners, box), _DENSE * (3 if symbol is Symbol.SCRATCH_OUT else 1))
    if rng.random() < mess / 2:
        points = points[::-1]
    points = _fitted(_by_hand(points, symbol, rng, mess), box)
    points = _sampled(points, 6 if symbol is Symbol.SCRATCH_OUT else 1, rng, mess)
    return Stroke.of(points.real, points.imag)


def _skeleton(symbol: Symbol, rng: Generator, mess: float) -> Trace:
    def near(*points: complex, by: float = 0.1) -> Trace:
        return np.asarray(points + mess * by * rng.uniform(-1, 1, (len(points), 2)) @ [1, 1j])

    middle = 0.5 + mess * rng.uniform(-0.22, 0.22)
    if symbol in _CARETS:
        return near(1j, 0.5, 1 + 1j)
    if symbol in INSERT_SPACES:
        return near(0, middle, middle + 1j, 1 + 1j, by=0.07)
    if symbol in TRANSPOSES:
        first, last = 1 - mess * rng.uniform(0, 0.65, 2)
        if rng.random() < mess / 2:
            phase = np.linspace(-first * np.pi / 1.3, np.pi + last * np.pi / 1.3, 60)
            return np.asarray(phase + mess * rng.uniform(-0.4, 0.4) * np.cos(phase) - 1j * np.cos(phase))
        return near(first * 1j, 0, middle, middle + 1j, 1 + 1j, 1 + (1 - last) * 1j, by=0.06)
    match symbol:
        case Symbol.DELETE_SPACE:
            if rng.random() < mess / 3:
                return np.asarray(np.exp(1j * np.linspace(np.pi, 0, 30)))
            return near(0, 1j, 1 + 1j, 1, by=0.13)
        case Symbol.DELETE:
            if rng.random() < 0.35:
                return np.asarray(near(0, 1 + 1j, 1, 1j, by=0.2) * 1j ** int(rng.integers(4)))
            return _pigtail(rng, mess)
        case Symbol.CIRCLE:
            return _ring(rng, mess)
        case Symbol.SCRATCH_OUT:
            return _scribble(rng, mess)
        case Symbol.STRIKE | Symbol.BAR:
            passes = int(rng.integers(2, 4)) if rng.random() < mess / 3 else 1
            line = near(*(i % 2 for i in range(passes + 1))).real + 1j * np.arange(passes + 1) * rng.choice(
                [-1, 1]
            )
            return np.asarray(line * (1j if symbol is Symbol.BAR else 1))
    raise ValueError(f"there is no mark to draw for {symbol}")


def _pigtail(rng: Generator, mess: float) -> Trace:
    """One loop of a trochoid, with straight tails."""
    advance = 0.35 + mess * rng.uniform(-0.13, 0.2)
    turn = np.linspace(-np.pi * rng.uniform(0.9, 1.1), np.pi * rng.uniform(0.9, 1.1), 60)
    loop = (advance * turn - np.sin(turn)) * (1 + mess * rng.uniform(-0.4, 0.6)) - 1j * np.cos(turn)
    before, after = rng.uniform(0.2, 1 + 3 * mess, 2) * rng.uniform(0.2, 1, 2)
    droop = np.exp(1j * mess * rng.uniform(0, 1.1, 2))
    tails = np.concatenate(([loop[0] - before / droop[0]], loop, [loop[-1] + after * droop[1]]))
    return np.asarray(tails * np.exp(1j * (rng.uniform(-np.pi, np.pi) if rng.random() < mess else -0.5)))


def _ring(rng: Generator, mess: float) -> Trace:
    turns = 1 + mess * (rng.uniform(0.5, 1.1) if rng.random() < mess / 8 else rng.uniform(-0.13, 0.35))
    along = np.linspace(0, 1, 90)
    phase = 2 * np.pi * (rng.random() + turns * along)
    squareness = 2 + mess * rng.uniform(-0.2, 1.5)
    radius = (np.abs(np.cos(phase)) ** squareness + np.abs(np.sin(phase)) ** squareness) ** (-1 / squareness)
    return np.asarray(radius * (1 + mess * rng.uniform(-0.25, 0.25) * along) * np.exp(-1j * phase))


def _scribble(rng: Generator, mess: float) -> Trace:
    """Coils, or a zigzag to and fro along the line, or up and down across it."""
    kind = rng.random()
    if kind < 0.28 * mess:
        loops = rng.uniform(4, 12)
        phase = np.linspace(0, 2 * np.pi * loops, 400)
        coils = np.exp(1j * phase) * (1 + mess * 0.4 * np.sin(phase * rng.uniform(0.1, 0.7)))
        coils = coils.real * rng.uniform(0.3, 1) + 1j * coils.imag * rng.choice([-1, 1])
        return np.asarray(phase * rng.uniform(0, 0.55) ** 2 + coils * np.exp(1j * rng.uniform(-1, 1)))
    lengthwise = kind < 0.55
    corners = np.arange(int(rng.integers(5, 14) if lengthwise else rng.integers(9, 26)))
    swing = corners % 2 + mess * rng.uniform(-0.22, 0.22, len(corners))
    advance = (corners + mess * rng.uniform(-0.9, 0.9, len(corners))) / len(corners)
    if lengthwise:
        advance = advance * rng.choice([-1, 1]) + mess * rng.uniform(-0.6, 0.6) * swing
        return np.asarray(swing + 1j * advance)
    return np.asarray(advance + mess * rng.uniform(-0.15, 0.4) * (1 - swing) + 1j * swing)


def _with_sides(corners: Trace, symbol: Symbol, box: Box, rng: Generator, mess: float) -> Trace:
    """Alike means within 1.3 to 1, and much longer means from 1.9 to 4 times."""
    longer = 2.6 * np.exp(mess * rng.uniform(-0.31, 0.43))
    right_to_left = (1.3 ** (mess * rng.uniform(-1, 1)), longer, 1 / longer)[_CARETS.index(symbol) % 3]
    for _ in range(4):  # fitting the box changes the ratio, by less each time
        left, tip, right = _fitted(corners, box)
        corners = np.array(
            [left, tip, tip + (right - tip) * right_to_left * abs((left - tip) / (right - tip))]
        )
    return corners


def _by_hand(points: Trace, symbol: Symbol, rng: Generator, mess: float) -> Trace:
    """Adds retracing, wobble, rounded corners and hooks."""
    size = extent(points)
    scale = abs(size) if symbol in _LINES else min(abs(size), 2.2 * min(size.real, size.imag))
    if symbol not in _LINES and rng.random() < mess / 5:
        back = int(len(points) * rng.uniform(0.05, 0.2))
        if symbol in _CARETS and rng.random() < mess / 2:  # from the tip down one side, and back
            back = int((np.abs(points - points[0]) + np.abs(points - points[-1])).argmax())
        drift = np.linspace(1, 0, back) * scale * 0.03 * np.exp(2j * np.pi * rng.random())
        points = np.concatenate((points[back:0:-1] + drift, points))[:: rng.choice([-1, 1])]
    along = np.linspace(0, 1, len(points))
    waves = np.array([[1], [2], [3], [7]])
    sway = (rng.normal(size=(4, 2)) @ [1, 1j]) @ (
        np.sin(np.pi * waves * along + rng.uniform(0, 7, (4, 1))) / waves
    )
    points = points + mess * scale * rng.uniform(0, 0.03) * sway
    reach = 1 + int(mess * rng.random() * (7 if symbol in _CARETS else 18))
    window = np.hanning(2 * reach + 1)
    padded = np.pad(points, reach, "reflect", reflect_type="odd")
    points = np.asarray(np.convolve(padded, window / window.sum(), "valid"), complex)
    for _ in range(2):
        if rng.random() < mess / 2:
            heading = 2 * np.pi * rng.random() + np.linspace(0, rng.uniform(-1.5, 1.5), 6)
            hook = np.exp(1j * heading).cumsum() * scale * mess * rng.uniform(0.02, 0.14) / 6
            points = np.concatenate((points, points[-1] + hook))
        points = points[::-1]
    return points


def _sampled(points: Trace, density: int, rng: Generator, mess: float) -> Trace:
    """As a pen reports it: at its own rate, at an uneven speed, and with noise."""
    count = density * int(60 * 3 ** (mess * rng.uniform(-1.1, 1)))
    time = np.linspace(0, 1, count)
    progress = time - mess * rng.random() * 0.6 * np.sin(2 * np.pi * time) / (2 * np.pi)
    along = distances(points)
    noise = rng.normal(size=(count, 2)) @ [1, 1j] * mess * rng.random() * 0.003 * abs(extent(points))
    return np.asarray(np.interp(progress * along[-1], along, points) + noise)


def _fitted(points: Trace, box: Box) -> Trace:
    size = extent(points)
    x = (points.real - points.real.min()) / (size.real or 1) * box.width
    y = (points.imag - points.imag.min()) / (size.imag or 1) * box.height
    return np.asarray(box.x0 + x + 1j * (box.y0 + y))
