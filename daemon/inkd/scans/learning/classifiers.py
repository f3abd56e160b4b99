"""The readers that take a word as one vector: a support vector machine and a neural network."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from inkd.scans.learning import features, layers
from inkd.scans.learning.calibration import Verdict
from inkd.scans.learning.corpus import Sample
from inkd.scans.learning.layers import Linear, Network
from inkd.scans.result import Indices, Plane

_COMPONENTS = 192
_SHRINK = 0.5
_LENGTH_WEIGHT = 2.0
_SUPPORT = 2000
_GAMMA = 1.0
_RIDGE = 0.02
_GAIN = 8
"""Brings unit vectors into the range in which a network learns quickly."""


def _vectors(samples: Sequence[Sample], chosen: str, version: int) -> Plane:
    channels = features.channels(chosen)
    rows = np.array([sample.pooled[version][:, channels].ravel() for sample in samples], np.float32)
    lengths = np.array([len(sample.frames[0]) for sample in samples], np.float32)
    return np.column_stack([rows, _LENGTH_WEIGHT * np.log(lengths)])


def _unit(rows: Plane) -> Plane:
    return np.asarray(rows / (np.linalg.norm(rows, axis=1, keepdims=True) + 1e-6))


@dataclass(frozen=True, eq=False)
class Embedding:
    """Maps words onto a sphere where the ways in which one word varies count for little."""

    features: str
    projection: Linear

    def __call__(self, samples: Sequence[Sample], version: int = 0) -> Plane:
        return _unit(self.projection(_vectors(samples, self.features, version)))


def _embed(
    samples: Sequence[Sample], vocabulary: Sequence[str], chosen: str, synthetic: bool
) -> tuple[Embedding, Plane, Indices]:
    """The fitted embedding, and the training set in it with its labels, the real samples first."""
    number = {text: at for at, text in enumerate(vocabulary)}
    versions = range(1 + features.VARIANTS * synthetic)
    labels = np.tile([number[sample.texts[0]] for sample in samples], len(versions))
    reduce = layers.principal_components(
        _vectors(samples[:: 1 + len(samples) // 5000], chosen, 0), _COMPONENTS
    )
    rows = np.vstack([reduce(_vectors(samples, chosen, version)) for version in versions])
    _, whitening = layers.class_statistics([(rows, labels)], len(vocabulary), rows.shape[1], _SHRINK)
    whiten = Linear(whitening, np.zeros(len(whitening), np.float32))
    return Embedding(chosen, reduce.then(whiten)), _unit(whiten(rows)), labels


def _kernel(rows: Plane, support: Plane) -> Plane:
    return np.exp(2 * _GAMMA * (rows @ support.T - 1))


@dataclass(frozen=True, eq=False)
class Svm:
    """A least-squares SVM with a Gaussian kernel, each word against the rest.

    One solve fits every word, where the usual SVM would need half a million pairs for a thousand words.
    """

    embedding: Embedding
    support: Plane
    weights: Plane

    @classmethod
    def fit(cls, samples: Sequence[Sample], vocabulary: Sequence[str], chosen: str, synthetic: bool) -> "Svm":
        embedding, rows, labels = _embed(samples, vocabulary, chosen, synthetic)
        real = labels[: len(samples)]
        # Every word gets a support vector before any gets a second.
        order = np.argsort(real, kind="stable")
        turn = np.arange(len(real)) - np.searchsorted(real[order], real[order])
        support = rows[order[np.argsort(turn, kind="stable")[: max(_SUPPORT, len(vocabulary))]]]
        normal = _RIDGE * (_kernel(support, support) + 0.02 * np.eye(len(support), dtype=np.float32))
        targets = np.zeros((len(vocabulary), len(support)), np.float32)
        for chunk in layers.chunks(len(rows)):
            kernel = _kernel(rows[chunk], support)
            normal += kernel.T @ kernel
            members = (np.ones(len(kernel), np.float32), (labels[chunk], np.arange(len(kernel))))
            targets += sparse.csr_array(members, (len(vocabulary), len(kernel))) @ kernel
        weights = linalg.lu_solve(linalg.lu_factor(normal, overwrite_a=True), targets.T, overwrite_b=True)
        return cls(embedding, support, weights)

    def judge(self, samples: Sequence[Sample]) -> Verdict:
        outputs = _kernel(self.embedding(samples), self.support) @ self.weights
        return Verdict(2 * np.log(np.maximum(outputs, 0) + 0.02) + 4)


@dataclass(frozen=True, eq=False)
class Perceptron:
    embedding: Embedding
    network: Network

    @classmethod
    def fit(
        cls, samples: Sequence[Sample], vocabulary: Sequence[str], chosen: str, synthetic: bool
    ) -> "Perceptron":
        embedding, rows, labels = _embed(samples, vocabulary, chosen, synthetic)
        batches = layers.shuffled(len(rows), 4 if synthetic else 12)
        scaled = ((_GAIN * rows[batch], labels[batch]) for batch in batches)
        return cls(embedding, layers.fit_network(scaled, len(vocabulary), decay=0.01))

    def judge(self, samples: Sequence[Sample]) -> Verdict:
        return Verdict(self.network(_GAIN * self.embedding(samples)) + 2)
