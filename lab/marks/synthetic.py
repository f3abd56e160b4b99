"""Synthetic marks over the range of sizes, proportions and carelessness that the recogniser must cover."""

import numpy as np

from inkd.demo.marks import draw
from inkd.ink import Box
from inkd.proofing.shapes import CARETS_DOWN, CARETS_UP, INSERT_SPACES, TRANSPOSES, Symbol
from inkd.proofing.shapes.trace import Trace, levelled

MARKS: list[Symbol] = [symbol for symbol in Symbol if symbol is not Symbol.NONE]
# The least and the most width for a height of 1.
_WIDTHS = {
    **dict.fromkeys(CARETS_UP + CARETS_DOWN, (0.45, 2.2)),
    **dict.fromkeys(INSERT_SPACES, (0.45, 2.5)),
    **dict.fromkeys(TRANSPOSES, (0.8, 7)),
    Symbol.DELETE_SPACE: (0.6, 4),
    Symbol.DELETE: (0.45, 5),
    Symbol.CIRCLE: (0.5, 7),
    Symbol.STRIKE: (9, 80),
    Symbol.SCRATCH_OUT: (0.6, 7),
    Symbol.BAR: (0.015, 0.11),
}


def marks(each: int, seed: int) -> list[tuple[Trace, Symbol]]:
    rng = np.random.default_rng(seed)
    drawn = []
    for symbol in MARKS * each:
        height, width = rng.uniform(2, 15), float(np.exp(rng.uniform(*np.log(_WIDTHS[symbol]))))
        stroke = draw(
            symbol, Box(0, 0, width * height, height), int(rng.integers(2**62)), rng.random() ** 0.3
        )
        tilt = {Symbol.STRIKE: 0.6, Symbol.BAR: 0.45}.get(symbol, 0.1)
        drawn.append((levelled(stroke, rng.triangular(-tilt, 0, tilt)), symbol))
    return drawn
