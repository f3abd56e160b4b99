"""From the network's frames to text, with a language model's help."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd.recognition.alphabet import ALPHABET, BLANK, FOREIGN
from inkd.recognition.kernel.beam import Beam, Language

MODEL = Path(__file__).parent / "models" / "language.npz"
VERSION = 3
"""Raise it with every new model, or another beam."""
BEAM = Beam(width=64, weight=0.75, bonus=3.0, most_cost=8.0)
_ALTERNATIVES = 8


class Transcript(NamedTuple):
    text: str
    frames: NDArray[np.intp]
    """Where each character was seen."""
    score: float


@cache
def language() -> Language:
    with np.load(MODEL) as tables:
        return Language(tables)


def decode(log_probs: NDArray[np.float32], beam: Beam = BEAM) -> list[Transcript]:
    """The likeliest Latin texts, best first."""
    latin = log_probs.copy()
    latin[:, BLANK] = np.logaddexp(latin[:, BLANK], latin[:, FOREIGN])
    latin[:, FOREIGN] = -np.inf
    return [
        Transcript(_spelled(row.tobytes()), row.nonzero()[0], float(score))
        for row, score in zip(*language().search(latin, beam, _ALTERNATIVES), strict=True)
    ]


def _spelled(symbols: bytes) -> str:
    return "".join([ALPHABET[symbol] for symbol in symbols if symbol != BLANK])
