"""Turning readers' scores into probabilities that leave room for a word that was never transcribed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from inkd.scans.result import Indices, Plane

_SHORTLIST = 24
_PULL = 2.0
"""Towards the default weights, which is all that a tiny corpus has."""


class Evidence(NamedTuple):
    """What some readers say about each word's likeliest texts."""

    texts: Indices
    """By word and rank, numbers in the vocabulary."""
    clues: Plane
    """By word and rank: each reader's score, then the text's log count."""


def evidence(scores: Sequence[Plane], counts: Indices) -> Evidence:
    texts = np.argsort(-np.sum(scores, axis=0), axis=1)[:, :_SHORTLIST].copy()
    clues = [*(np.take_along_axis(each, texts, 1) for each in scores), np.log(counts)[texts]]
    return Evidence(texts, np.stack(clues, axis=2).astype(np.float32))


def probabilities(clues: Plane, weights: Plane) -> Plane:
    """By word and rank. What a row lacks to 1 is the chance of another word; the last weight is its score."""
    logits = np.column_stack([clues @ weights[:-1], np.full(len(clues), weights[-1])])
    return np.asarray(special.softmax(logits, axis=1)[:, :-1])


def calibrate(held_out: Sequence[tuple[Evidence, Indices]], readers: int) -> Plane:
    """The likeliest weights, given evidence on unseen words and their true numbers (-1 if unknown)."""
    default = np.array([*[1.2 / readers] * readers, 0, 0])
    cases = [(found.clues, found.texts == truth[:, None]) for found, truth in held_out]
    known = sum(int(right.sum()) for _, right in cases)
    unknown = sum(len(right) for _, right in cases) - known
    # Folds of a small corpus share few words. That must not teach the model to doubt everything.
    doubt = min(1, known / max(unknown, 1))

    def loss(weights: Plane) -> tuple[float, Plane]:
        total, gradient = _PULL / 2 * ((weights - default) ** 2).sum(), _PULL * (weights - default)
        for clues, right in cases:
            chances, listed = probabilities(clues, weights), right.any(1)
            rest, share = 1 - chances.sum(1), np.where(listed, 1, doubt)
            total -= share @ np.log(np.maximum(np.where(listed, (chances * right).sum(1), rest), 1e-15))
            gradient[:-1] += np.einsum("w,wr,wrc->c", share, chances - right, clues)
            gradient[-1] += share @ (rest - ~listed)
        return total, gradient

    bounds = [(0.05, None)] * readers + [(None, None)] * 2
    return np.asarray(optimize.minimize(loss, default, jac=True, bounds=bounds).x, np.float32)
