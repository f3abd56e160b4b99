"""Fitted linear maps and networks, as plain arrays that can be saved without pickle."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg, special

from inkd.scans.result import Indices, Plane

CHUNK = 2048
"""Rows worked on at a time, which bounds memory."""


@dataclass(frozen=True, eq=False)
class Linear:
    weights: Plane
    bias: Plane

    def __call__(self, rows: Plane) -> Plane:
        return rows @ self.weights + self.bias

    def then(self, other: "Linear") -> "Linear":
        return Linear(self.weights @ other.weights, other(self.bias))


@dataclass(frozen=True, eq=False)
class Network:
    """A perceptron with one hidden layer. It gives log probabilities."""

    hidden: Linear
    output: Linear

    def __call__(self, rows: Plane) -> Plane:
        return np.asarray(special.log_softmax(self.output(np.maximum(self.hidden(rows), 0)), axis=1))


def chunks(count: int) -> list[slice]:
    return [slice(at, at + CHUNK) for at in range(0, count, CHUNK)]


def principal_components(rows: Plane, count: int) -> Linear:
    """Scaled so that the components' mean variance is 1."""
    mean = rows.mean(0)
    centred = rows - mean
    size = rows.shape[1]
    variances, axes = linalg.eigh(centred.T @ centred / len(rows), driver="evd")
    kept = slice(max(size - count, 0), size)
    weights = (axes[:, kept] / np.sqrt(variances[kept].mean() + 1e-9)).astype(np.float32)
    return Linear(weights, -mean @ weights)


def class_statistics(
    batches: Iterable[tuple[Plane, Indices]], classes: int, size: int, shrink: float
) -> tuple[Plane, Plane]:
    """The classes' means, and the map that whitens the spread around them, drawn towards a sphere."""
    sums, counts, scatter = np.zeros((classes, size)), np.zeros(classes), np.zeros((size, size))
    for rows, labels in batches:
        order = np.argsort(labels)
        present, starts, repeats = np.unique(labels[order], return_index=True, return_counts=True)
        sums[present] += np.add.reduceat(rows[order], starts)
        counts[present] += repeats
        scatter += rows.T @ rows
    means = sums / np.maximum(counts, 1)[:, None]
    # With few samples the sphere counts for more: a class of one says nothing about spread.
    freedom = counts.sum() - np.count_nonzero(counts)
    within = (scatter - means.T @ sums + 0.2 * size * np.eye(size)) / (freedom + size)
    variances, axes = linalg.eigh(within)
    whitening = axes / np.sqrt(np.maximum(variances, 0) + shrink * variances.mean())
    return means.astype(np.float32), whitening.astype(np.float32)


def fit_network(batches: Iterable[tuple[Plane, Indices]], classes: int, *, decay: float) -> Network:
    """Takes one pass over the batches."""
    from sklearn.neural_network import MLPClassifier

    network = MLPClassifier((256,), alpha=decay, batch_size=256, learning_rate_init=3e-3, random_state=0)
    # Two classes would get a single output.
    outputs = np.arange(max(classes, 3))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="sklearn")
        for rows, labels in batches:
            network.partial_fit(rows, labels, classes=outputs)
    (inner, outer), (inner_bias, outer_bias) = network.coefs_, network.intercepts_
    return Network(Linear(inner, inner_bias), Linear(outer[:, :classes], outer_bias[:classes]))


def shuffled(count: int, epochs: int) -> Sequence[Indices]:
    """Row numbers for each batch. Small sets get more epochs, since learning takes a number of steps."""
    random = np.random.default_rng(0)
    order = np.concatenate([random.permutation(count) for _ in range(max(epochs, 12_000 // count))])
    return np.array_split(order, 1 + len(order) // (2 * CHUNK))
