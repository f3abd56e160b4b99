"""From shape and reading to a score that means the same for every query.

A plain word lies close to many others and an intricate one to none, so a distance is measured
against the query's cohort: the places that come after the best few, which are nearly always wrong.
"""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

DEFAULT_THRESHOLD = 0.5
COHORT_DEPTH = 80

_EARLY = slice(2, 8)
_NEAR = slice(8, 24)
_FAR = slice(50, COHORT_DEPTH)
_USUAL_COHORT = 1.75
_COHORT_RANGE = (0.9, 2.2)
_EVEN_RATIO = 0.74
_STEEPNESS = 8


class Trust(NamedTuple):
    """How far the reading of a script is believed."""

    misread: float
    shape_weight: float
    reading_weight: float
    even_cost_a_letter: float
    least_by_shape: float = 0.0
    """Shape follows the order of the strokes, which differs from hand to hand."""


LATIN = Trust(0.4, 0.3, 0.4, 1.2)
# Characters that share a radical look much alike, and the classifier tells them apart better than shape.
CJK = Trust(0.05, 0.2, 1.0, 0.5, 0.02)


def cohort_distance(nearest: Sequence[float]) -> float:
    """From the distances of the best places, in rising order; there may be few or none."""
    low, high = _COHORT_RANGE
    near, far = nearest[_NEAR], nearest[_FAR]
    missing = _NEAR.stop - _NEAR.start - len(near)
    cohort = fmean([*(min(distance, high) for distance in near), *[_USUAL_COHORT] * missing])
    # A word that is written often fills the near ranks with itself; the far ones give that away.
    return max(cohort, 0.8 * min(fmean(far), high) if far else 0, low)


def settled_cohort(nearest: Sequence[float]) -> float:
    """For a watch, which must be stricter than a search: it cannot see whether the word goes on."""
    return 0.95 * min(cohort_distance(nearest), 2.0)


def early_cohort(nearest: Sequence[float]) -> float:
    """For a watch that has seen few words: it looks at nearer ranks, as closer rivals are still to come."""
    early = fmean([*(min(1.08 * distance, 1.9) for distance in nearest[_EARLY]), *[1.7] * 2])
    cohort = cohort_distance(nearest)
    return min(max(early, 0.8 * cohort), cohort)


def shape_odds(distance: float, cohort: float) -> float:
    """That a place holds the query's word, going by its shape alone."""
    return float((_EVEN_RATIO * cohort**0.9 / max(distance, 1e-6)) ** _STEEPNESS)


def blended_odds(by_shape: float, letters: int, cost: float = math.inf, trust: Trust = LATIN) -> float:
    """For a place that was read, where reading the query's `letters` costs so many nats.

    Either one of the two was misread and shape decides, or the readings decide. Shape then counts for
    little, because the hand may be another's.
    """
    return float(trust.misread * by_shape + by_shape**trust.shape_weight * reading_odds(letters, cost, trust))


def reading_odds(letters: int, cost: float, trust: Trust = LATIN) -> float:
    """Going by the readings alone, as for typed text, which has no shape."""
    return math.exp(trust.reading_weight * (trust.even_cost_a_letter * letters - cost))


def score(odds: float) -> float:
    """Near 1 for the same ink, and 0.5 where a hit is about as likely right as wrong."""
    return odds / (1 + odds)
