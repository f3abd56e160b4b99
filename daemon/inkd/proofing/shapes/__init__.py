"""What a stroke looks like, by shape alone. Place and timing decide whether it is a mark."""

from inkd.ink import Stroke
from inkd.proofing.shapes import network
from inkd.proofing.shapes.parts import apex, crossing, halves, upright
from inkd.proofing.shapes.symbols import CARETS_DOWN, CARETS_UP, INSERT_SPACES, TRANSPOSES, Symbol
from inkd.proofing.shapes.trace import levelled

__all__ = [
    "CARETS_DOWN",
    "CARETS_UP",
    "INSERT_SPACES",
    "TRANSPOSES",
    "Symbol",
    "apex",
    "crossing",
    "halves",
    "rank",
    "upright",
]


def rank(stroke: Stroke, angle: float = 0.0) -> list[tuple[Symbol, float]]:
    """Every symbol, best first, with grades that sum to 1. `angle` is the line's, in radians with y down."""
    if stroke.box.width == stroke.box.height == 0:
        grades = [float(symbol is Symbol.NONE) for symbol in Symbol]
    else:
        grades = network.grades(levelled(stroke, angle)).tolist()
    return sorted(zip(Symbol, grades, strict=True), key=lambda pair: -pair[1])
