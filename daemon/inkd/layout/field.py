"""The Markov random field that settles each stroke's kind together with its neighbours'."""

import numpy as np

from inkd.ink import Floats
from inkd.layout.traces import Ids

# The unary scores have seen the neighbours already, so the pairs count for less than their odds.
COUPLING = 0.1
_SWEEPS = 8


def settle(unary: Floats, neighbours: Ids, same_kind: Floats) -> Floats:
    """The log odds of text, by damped mean-field inference. A pair may attract or repel."""
    count = len(unary)
    one, other = np.repeat(np.arange(count), neighbours.shape[1]), neighbours.ravel()
    coupling = COUPLING * np.clip(same_kind.ravel(), -6, 6) * (one != other)
    odds = unary
    for _ in range(_SWEEPS):
        leaning = np.tanh(odds / 2)
        pull = np.bincount(one, coupling * leaning[other], count)
        pull += np.bincount(other, coupling * leaning[one], count)
        odds = (odds + unary + pull) / 2
    return odds
