"""The places on a mark that point at its targets, in page coordinates."""

import numpy as np

from inkd.ink import Stroke
from inkd.proofing.shapes import network
from inkd.proofing.shapes.symbols import CARETS_DOWN, CARETS_UP, Symbol
from inkd.proofing.shapes.trace import POINTS, Trace, crossings, levelled, spaced

Point = tuple[float, float]


def apex(stroke: Stroke, angle: float = 0.0) -> Point:
    """A caret's tip: its highest point if it points up, else its lowest."""
    points = levelled(stroke, angle)
    # The ends do not say which way it points: a retraced caret can start at its tip.
    grades = dict(zip(Symbol, network.grades(points), strict=True))
    up, down = (sum(grades[symbol] for symbol in carets) for carets in (CARETS_UP, CARETS_DOWN))
    return _on_page(points[points.imag.argmin() if up >= down else points.imag.argmax()], angle)


def crossing(stroke: Stroke) -> Point | None:
    """Where the stroke's longest loop closes, if it has one."""
    trace = spaced(levelled(stroke))
    earlier, later = crossings(trace)
    if not len(earlier):
        return None
    longest = (later - earlier).argmax()
    a, b, c, d = trace[[earlier[longest], earlier[longest] + 1, later[longest], later[longest] + 1]]
    across = (d - c).conjugate()
    return _on_page(a + (b - a) * (across * (c - a)).imag / (across * (b - a)).imag, 0)


def upright(stroke: Stroke, angle: float = 0.0) -> Point:
    """The middle of the central upright of a transposition or an insert-space."""
    trace = spaced(levelled(stroke, angle))
    return _on_page(trace[_waist(trace)], angle)


def halves(stroke: Stroke, angle: float = 0.0) -> tuple[Stroke, Stroke]:
    """A transposition cut at its central upright: the left part, then the right."""
    trace = spaced(levelled(stroke, angle))
    waist = _waist(trace)
    parts = sorted((trace[: waist + 1], trace[waist:]), key=lambda part: part.real.mean())
    left, right = (part * np.exp(1j * angle) for part in parts)
    return Stroke.of(left.real, left.imag), Stroke.of(right.real, right.imag)


def _waist(trace: Trace) -> int:
    """Where the stroke passes half its height, away from the outer arms."""
    below = trace.imag > (trace.imag.min() + trace.imag.max()) / 2
    passes = np.flatnonzero(below[1:] != below[:-1])
    if not len(passes):
        return POINTS // 2
    return int(passes[np.abs(passes - POINTS // 2).argmin()])


def _on_page(point: complex, angle: float) -> Point:
    turned = complex(point * np.exp(1j * angle))
    return turned.real, turned.imag
