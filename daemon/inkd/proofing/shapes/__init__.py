"""What a stroke looks like, by shape alone. Place and timing decide whether it is a mark."""

from inkd.ink import Stroke
from inkd.proofing.shapes import fuzzy
from inkd.proofing.shapes.parts import apex, crossing, halves, upright
from inkd.proofing.shapes.symbols import CARETS_DOWN, CARETS_UP, INSERT_SPACES, TRANSPOSES, Symbol
from inkd.proofing.shapes.trace import levelled, normalised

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
    """Symbols with their grades, best first."""
    rules = fuzzy.min_max(fuzzy.memberships(fuzzy.features(normalised(levelled(stroke, angle)))))
    ranked = [(symbol, grade) for symbols, grade in rules for symbol in symbols]
    return sorted([(Symbol.NONE, 1 - ranked[0][1]), *ranked], key=lambda pair: -pair[1])
