"""Shrestha's ten features, sixteen fuzzy sets and rules (thesis, section 4.3), with min-max ranking."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from inkd.proofing.shapes.symbols import Symbol
from inkd.proofing.shapes.trace import POINTS, Trace, crossings, extent

# Table 4.1. A rule names two symbols where they are mirror images.
RULES: dict[tuple[Symbol, ...], tuple[int, ...]] = {
    (Symbol.DELETE,): (0, 10),
    (Symbol.TRANSPOSE_OVER, Symbol.TRANSPOSE_UNDER): (0, 14),
    (Symbol.INSERT_SPACE_FALLING, Symbol.INSERT_SPACE_RISING): (0, 15),
    (Symbol.CIRCLE,): (1, 2),
    (Symbol.DELETE_SPACE,): (1, 3, 5, 9),
    (Symbol.CARET_UP_START,): (1, 3, 4, 6),
    (Symbol.CARET_UP_END,): (1, 3, 4, 7),
    (Symbol.CARET_UP,): (1, 3, 4, 8),
    (Symbol.CARET_DOWN_START,): (1, 3, 5, 11),
    (Symbol.CARET_DOWN_END,): (1, 3, 5, 12),
    (Symbol.CARET_DOWN,): (1, 3, 5, 13),
}
_SHORTEST_RUN = 4  # of 64 segments


class Features(NamedTuple):
    """Features 1 to 10. The thesis's 3 and 4 are inverted, to run from 0 to 1."""

    chord_to_bulge: float
    chord_to_width: float
    share_before_top: float
    share_before_bottom: float
    points_up: bool
    points_down: bool
    is_vhv: bool
    is_vhvhv: bool
    is_hvh: bool
    crosses_itself: bool


def features(trace: Trace) -> Features:
    """Of a normalised trace, read from its left end whichever way it was drawn."""
    if trace[0].real > trace[-1].real:
        trace = trace[::-1]
    chord = complex(trace[-1] - trace[0])
    length = max(abs(chord), 1e-9)
    across = chord.conjugate() / length
    offsets = ((trace - trace[0]) * across).imag
    up = bool(-offsets.min() > offsets.max())
    pattern = _pattern(trace)
    return Features(
        length / max(abs(float(offsets.mean())), 1e-3),
        length / max(extent(trace).real, 1e-3),
        int(trace.imag.argmin()) / (POINTS - 1),
        int(trace.imag.argmax()) / (POINTS - 1),
        up,
        not up,
        pattern == "VHV",
        pattern == "VHVHV",
        pattern == "HVH",
        len(crossings(trace)[0]) > 0,
    )


def memberships(of: Features) -> list[float]:
    """The grade in each of sets 0 to 15. The corners of the trapezoids are ours."""
    balanced, open_ended = _ramp(of.chord_to_bulge, 4, 14), _ramp(of.chord_to_width, 0.4, 0.7)
    return [
        balanced,
        1 - balanced,
        1 - open_ended,
        open_ended,
        of.points_up,
        of.points_down,
        *_sides(of.share_before_top),
        of.is_vhv,
        of.crosses_itself,
        *_sides(of.share_before_bottom),
        of.is_vhvhv,
        of.is_hvh,
    ]


def min_max(grades: list[float]) -> list[tuple[tuple[Symbol, ...], float]]:
    """The rules, best first, each as strong as its weakest set. A tie goes to the earlier rule."""
    strengths = [(symbols, float(min(grades[i] for i in sets))) for symbols, sets in RULES.items()]
    return sorted(strengths, key=lambda rule: -rule[1])


def _sides(left_share: float) -> tuple[float, float, float]:
    """The right side is longer; the left is; they are alike."""
    right, left = 1 - _ramp(left_share, 0.34, 0.44), _ramp(left_share, 0.56, 0.66)
    return right, left, 1 - max(right, left)


def _ramp(value: float, low: float, high: float) -> float:
    return min(max((value - low) / (high - low), 0.0), 1.0)


def _pattern(trace: Trace) -> str:
    steps = trace[1:] - trace[:-1]
    steep = (np.abs(steps.imag) >= np.abs(steps.real)).tolist()
    runs = ("HV"[kind] for kind, run in groupby(steep) if len(list(run)) >= _SHORTEST_RUN)
    return "".join(kind for kind, _ in groupby(runs))
