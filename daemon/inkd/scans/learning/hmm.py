"""Hidden Markov models of symbols, trained from whole words or lines and chained to spell the vocabulary."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr

from inkd.scans.learning import features, layers, viterbi
from inkd.scans.learning.calibration import Spelling, Verdict
from inkd.scans.learning.corpus import FRAMES_PER_SYMBOL, Sample
from inkd.scans.learning.layers import Linear, Network
from inkd.scans.learning.lines import Bigrams, LineReader
from inkd.scans.learning.symbols import symbols, written
from inkd.scans.learning.viterbi import GAP
from inkd.scans.result import Indices, Plane

_COMPONENTS = 40
_CONTEXT = np.array([-4, -2, 0, 2, 4])
_STATES_PER_FRAME = 0.6
_ROUNDS = 7
_ALIGNED_FRAMES = 2000
_GAUSSIAN_WEIGHT = 0.4
"""Neighbouring frames share their context, so each counts for less than a whole observation."""
_WORST_FRAME = -12.0


@dataclass(frozen=True, eq=False)
class Hmm:
    """A state emits by a Gaussian, all with one covariance, or in the hybrid by a network."""

    features: str
    reduce: Linear
    gaussians: Linear
    vocabulary: list[str]
    alphabet: list[str]
    edges: Indices
    """Each symbol's first state, and the number of states."""
    network: Network | None = None
    log_priors: Plane | None = None

    @classmethod
    def fit(cls, samples: Sequence[Sample], vocabulary: Sequence[str], chosen: str, synthetic: bool) -> "Hmm":
        """Viterbi training from an even division of each sample."""
        alphabet, edges = _lay_out(samples, vocabulary)
        spelled, count = _chains(vocabulary, alphabet, edges), int(edges[-1])
        samples = sorted(samples, key=lambda sample: len(sample.frames[0]))
        few = np.vstack(
            [sample.frames[0] for sample in samples[:: 1 + len(samples) // 600]], dtype=np.float32
        )
        reduce = layers.principal_components(few[:, features.channels(chosen)], _COMPONENTS)
        real = _Frames(samples, chosen, reduce, 1)
        chains = [_chain(sample, spelled) for sample in samples]
        labels = np.concatenate(
            [
                chain[np.linspace(0.5, len(chain) - 0.5, len(sample.frames[0])).astype(int)]
                for sample, chain in zip(samples, chains, strict=True)
            ]
        )
        for _ in range(_ROUNDS):
            labels = real.aligned(real.gaussians(labels, count), chains)
        final = _Frames(samples, chosen, reduce, 2) if synthetic else real
        return cls(chosen, reduce, final.gaussians(labels, count), list(vocabulary), alphabet, edges)

    def hybrid(self, samples: Sequence[Sample], synthetic: bool) -> "Hmm":
        """The same states, with a network trained on the frames that the Gaussians give them."""
        spelled = dict(zip(self.vocabulary, self.chains, strict=True))
        samples = sorted(samples, key=lambda sample: len(sample.frames[0]))
        frames = _Frames(samples, self.features, self.reduce, 1 + synthetic)
        labels = frames.aligned(self.gaussians, [_chain(sample, spelled) for sample in samples])
        count = len(self.gaussians.bias)
        batches = layers.shuffled(len(frames.places), 3 if synthetic else 5)
        random = np.random.default_rng(0)

        def noisy(rows: Plane) -> Plane:
            return rows * (random.random(rows.shape, np.float32) > 0.15) / np.float32(0.85)

        network = layers.fit_network(
            ((noisy(frames.rows(batch)), labels[batch % len(labels)]) for batch in batches), count, decay=0.02
        )
        priors = (np.bincount(labels, minlength=count) + 5) / len(labels)
        return replace(self, network=network, log_priors=np.log(priors, dtype=np.float32))

    @cached_property
    def chains(self) -> list[Indices]:
        return list(_chains(self.vocabulary, self.alphabet, self.edges).values())

    @cached_property
    def _spelled(self) -> list[list[int]]:
        return _numbered(self.vocabulary, self.alphabet)

    def emissions(self, sample: Sample) -> Plane:
        """Each state's log likelihood at each frame, against the frame's best state."""
        rows = _Frames([sample], self.features, self.reduce, 1).rows(slice(None))
        if self.network is None or self.log_priors is None:
            scores = _GAUSSIAN_WEIGHT * self.gaussians(rows)
        else:
            scores = self.network(rows) - 0.7 * self.log_priors
        return np.asarray(np.maximum(scores - scores.max(1, keepdims=True), _WORST_FRAME))

    def judge(self, samples: Sequence[Sample]) -> Verdict:
        """Only the hybrid is sure enough of single symbols to spell new words."""
        lengths = np.array([[len(sample.frames[0])] for sample in samples], np.float32)
        order = np.argsort(lengths[:, 0])
        scores = np.empty((len(samples), len(self.chains)), np.float32)
        for batch in np.array_split(order, 1 + len(order) // 200):
            scores[batch] = viterbi.match([self.emissions(samples[at]) for at in batch], self.chains)
        return Verdict(_merit(scores / lengths), list(self._spell(samples)) if self.network else ())

    def _spell(self, samples: Sequence[Sample]) -> Iterator[Spelling]:
        letters = [_states([at], self.edges) for at in range(len(self.alphabet))]
        reader = LineReader(letters, Bigrams(self._spelled, len(letters)), weight=2, cost=-1)
        known = set(map(tuple, self._spelled))
        for sample in samples:
            numbers, score = reader.read(self.emissions(sample))
            text = "" if tuple(numbers) in known else written([self.alphabet[at] for at in numbers])
            yield text.strip(), float(_merit(np.array(score / len(sample.frames[0]))))


def _merit(mean_score: Plane) -> Plane:
    """It has a floor, or one mistyped word would discredit the HMM in calibration."""
    return np.asarray(np.maximum(4 * mean_score + 8, -8))


class _Frames:
    """The frames of samples end to end, then those of their variants, each seen with its neighbours."""

    def __init__(self, samples: Sequence[Sample], chosen: str, reduce: Linear, versions: int) -> None:
        channels, margin = features.channels(chosen), _CONTEXT.max()
        sequences = [sample.frames[version] for version in range(versions) for sample in samples]
        lengths = [len(sequence) for sequence in sequences]
        self._edges = np.cumsum([0, *lengths])
        self.places = np.arange(sum(lengths)) + margin * np.repeat(np.arange(len(lengths)) + 1, lengths)
        self._padded = np.tile(reduce.bias, (self.places[-1] + margin + 1, 1))
        for start, sequence in zip(self.places[self._edges[:-1]], sequences, strict=True):
            self._padded[start : start + len(sequence)] = reduce(sequence[:, channels].astype(np.float32))

    def rows(self, which: Indices | slice) -> Plane:
        places = self.places[which]
        return np.reshape(self._padded.take(places[:, None] + _CONTEXT, axis=0), (len(places), -1))

    def gaussians(self, labels: Indices, count: int) -> Linear:
        """A variant's frames take the labels of the real ones."""
        labels = np.resize(labels, len(self.places))
        batches = ((self.rows(chunk), labels[chunk]) for chunk in layers.chunks(len(labels)))
        means, whitening = layers.class_statistics(batches, count, self._padded.shape[1] * len(_CONTEXT), 0.1)
        white = means @ whitening
        return Linear(whitening @ white.T, -0.5 * (white**2).sum(1))

    def aligned(self, gaussians: Linear, chains: Sequence[Indices]) -> Indices:
        paths = []
        for start, stop in self._groups(len(chains)):
            edges = self._edges[start : stop + 1]
            emissions = _GAUSSIAN_WEIGHT * gaussians(self.rows(slice(edges[0], edges[-1])))
            paths += viterbi.align(np.split(emissions, edges[1:-1] - edges[0]), chains[start:stop])
        return np.concatenate(paths)

    def _groups(self, count: int) -> Iterator[tuple[int, int]]:
        starts = np.unique(self._edges[:count] // _ALIGNED_FRAMES, return_index=True)[1].tolist()
        return zip(starts, [*starts[1:], count], strict=True)


def _chain(sample: Sample, spelled: dict[str, Indices]) -> Indices:
    return np.concatenate([[GAP], *(spelled[text][1:] for text in sample.texts)])


def _numbered(texts: Sequence[str], alphabet: Sequence[str]) -> list[list[int]]:
    number = {symbol: at for at, symbol in enumerate(alphabet)}
    return [[number[symbol] for symbol in symbols(text)] for text in texts]


def _states(word: Sequence[int], edges: Indices) -> Indices:
    return np.concatenate([[GAP], *(np.arange(edges[each], edges[each + 1]) for each in word), [GAP]])


def _chains(texts: Sequence[str], alphabet: Sequence[str], edges: Indices) -> dict[str, Indices]:
    return {text: _states(word, edges) for text, word in zip(texts, _numbered(texts, alphabet), strict=True)}


def _lay_out(samples: Sequence[Sample], vocabulary: Sequence[str]) -> tuple[list[str], Indices]:
    """The alphabet and its edges. A symbol gets states in proportion to its width, found by least squares."""
    alphabet = sorted({symbol for text in vocabulary for symbol in symbols(text)})
    words = dict(zip(vocabulary, _numbered(vocabulary, alphabet), strict=True))
    uses = [
        (row, each) for row, sample in enumerate(samples) for text in sample.texts for each in words[text]
    ]
    counts = sparse.csr_array((np.ones(len(uses)), tuple(np.transpose(uses))), (len(samples), len(alphabet)))
    excess = [len(sample.frames[0]) for sample in samples] - FRAMES_PER_SYMBOL * counts.sum(1)
    widths = FRAMES_PER_SYMBOL + lsqr(counts, excess, damp=2)[0]
    return alphabet, np.cumsum([GAP + 1, *np.clip(np.round(widths * _STATES_PER_FRAME), 1, 8).astype(int)])
