"""Turning readers' scores into probabilities that leave room for a word that none of them can read."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from inkd.scans.result import Indices, Plane

Texts = NDArray[np.object_]
Spelling = tuple[str, float]
"""A text from outside the vocabulary, or an empty one, with its score."""

_SHORTLIST = 24
_FEWEST_MISSES = 0.08
_PULL = 2.0
"""Towards the default weights, which are all that a tiny corpus has."""


class Verdict(NamedTuple):
    """What one reader makes of some words."""

    scores: Plane
    """By word and text of the vocabulary. 0 is doubtful, and a step of 1 is about a factor of e."""
    spellings: Sequence[Spelling] = ()


class Evidence(NamedTuple):
    """By word, its likeliest texts in the vocabulary and then a spelled one, with the clues for each."""

    texts: Texts
    clues: Plane
    """Each reader's score and the log count; for the spelled text 1, its score and its log length."""
    offered: NDArray[np.bool_]


def evidence(verdicts: Sequence[Verdict], vocabulary: Sequence[str], counts: Indices) -> Evidence:
    best = np.argsort(-sum(verdict.scores for verdict in verdicts), axis=1)[:, :_SHORTLIST]
    texts = np.full((len(best), best.shape[1] + 1), "", object)
    texts[:, :-1] = np.array(vocabulary, object)[best]
    clues = np.zeros((*texts.shape, len(verdicts) + 4), np.float32)
    clues[:, :-1, -4] = np.log(counts)[best]
    for reader, verdict in enumerate(verdicts):
        clues[:, :-1, reader] = np.take_along_axis(verdict.scores, best, 1)
        for word, (text, score) in enumerate(verdict.spellings):
            texts[word, -1], clues[word, -1, -3:] = text, (1, score, np.log(len(text) or 1))
    return Evidence(texts, clues, texts != "")


def probabilities(found: Evidence, weights: Plane) -> Plane:
    """For each text. What a row lacks to 1 is the chance of another word; the last weight is its score."""
    logits = np.column_stack([found.clues @ weights[:-1], np.full(len(found.texts), weights[-1])])
    logits[:, :-1][~found.offered] = -np.inf
    return np.asarray(special.softmax(logits, axis=1)[:, :-1])


def _weighted(held_out: Sequence[tuple[Evidence, Texts]]) -> list[tuple[Evidence, NDArray[np.bool_], Plane]]:
    """Each fold with the places of its true texts, and how much each word counts.

    Folds of a small corpus share few words, which must not teach the model to doubt everything. Those of a
    repetitive one share all, so they are also shown with the true text withheld.
    """
    folds = [(found, found.texts == truth[:, None]) for found, truth in held_out]
    hits = sum(int(right.sum()) for _, right in folds)
    misses = sum(len(right) for _, right in folds) - hits
    cases = [
        (found, right, np.where(right.any(1), 1, min(1, hits / max(misses, 1)))) for found, right in folds
    ]
    if (lacking := _FEWEST_MISSES * hits - misses) > 0:
        for found, right in folds:
            withheld = found._replace(offered=found.offered & ~right)
            cases.append((withheld, np.zeros_like(right), right.any(1) * lacking / hits))
    return cases


def calibrate(held_out: Sequence[tuple[Evidence, Texts]], readers: int) -> Plane:
    """The likeliest weights, given evidence on unseen words and their true texts."""
    default = np.array([*[1.2 / readers] * readers, 0, -2, 0.5, 0, 0])
    cases = _weighted(held_out)

    def loss(weights: Plane) -> tuple[float, Plane]:
        total, gradient = _PULL / 2 * ((weights - default) ** 2).sum(), _PULL * (weights - default)
        for found, right, share in cases:
            chances, listed = probabilities(found, weights), right.any(1)
            rest = 1 - chances.sum(1)
            total -= share @ np.log(np.maximum(np.where(listed, (chances * right).sum(1), rest), 1e-15))
            gradient[:-1] += np.einsum("w,wr,wrc->c", share, chances - right, found.clues)
            gradient[-1] += share @ (rest - ~listed)
        return total, gradient

    bounds = [(0.05, None)] * readers + [(None, None)] * (len(default) - readers)
    return np.asarray(optimize.minimize(loss, default, jac=True, bounds=bounds).x, np.float32)
