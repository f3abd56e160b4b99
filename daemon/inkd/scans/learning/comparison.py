"""Cross-validation of readers, for words and for lines."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from inkd.scans.learning import calibration
from inkd.scans.learning.classifiers import Perceptron, Svm
from inkd.scans.learning.corpus import FOLDS, Corpus, Sample
from inkd.scans.learning.hmm import Hmm
from inkd.scans.learning.lines import Bigrams, LineReader, errors
from inkd.scans.result import Indices, Plane

SVM, NETWORK, HMM, HYBRID = "SVM", "neural network", "HMM", "hybrid HMM"
Reader = Svm | Perceptron | Hmm


class Row(NamedTuple):
    unit: str
    """Words or lines."""
    method: str
    features: str
    synthetic: bool
    known: float | None
    """The share read correctly of the words that occur in training, if any does."""
    overall: float
    """The same of all words. On lines, inserted words count against it too."""
    split: str


class Candidate(NamedTuple):
    methods: tuple[str, ...]
    """Several vote together."""
    features: str
    synthetic: bool


class LineCandidate(NamedTuple):
    method: str
    features: str
    synthetic: bool
    bigrams: bool


class Outcome(NamedTuple):
    row: Row
    weights: Plane
    """The calibration that all held-out words give."""


class Lesson:
    """A training set, and its vocabulary."""

    def __init__(self, samples: Sequence[Sample]) -> None:
        counts = Counter(text for sample in samples for text in sample.texts)
        self.samples = samples
        self.vocabulary = list(counts)
        self.counts = np.array(list(counts.values()))
        self.number = {text: at for at, text in enumerate(counts)}

    def fit(self, method: str, features: str, synthetic: bool) -> Reader:
        if method in (HMM, HYBRID):
            return self.fit_hmm(method, features, synthetic)
        return (Svm if method == SVM else Perceptron).fit(self.samples, self.vocabulary, features, synthetic)

    def fit_hmm(self, method: str, features: str, synthetic: bool) -> Hmm:
        hmm = Hmm.fit(self.samples, self.vocabulary, features, synthetic)
        return hmm.hybrid(self.samples, self.vocabulary, synthetic) if method == HYBRID else hmm


def _splits(samples: Sequence[Sample]) -> Iterator[tuple[Lesson, list[Sample]] | None]:
    for fold in range(FOLDS):
        held_out = [sample for sample in samples if sample.fold == fold]
        rest = [sample for sample in samples if sample.fold != fold]
        yield (Lesson(rest), held_out) if held_out and rest else None


def compare_words(
    corpus: Corpus, candidates: Sequence[Candidate], step: Callable[[str], None]
) -> list[Outcome]:
    """Takes a step for each fold and candidate."""
    results: dict[Candidate, list[tuple[calibration.Evidence, Indices]]] = {each: [] for each in candidates}
    for fold, split in enumerate(_splits(corpus.words)):
        scores: dict[tuple[str, str, bool], Plane] = {}
        for candidate in candidates:
            step(f"Fold {fold + 1}, words: {' + '.join(candidate.methods)} on {candidate.features}")
            if split is None:
                continue
            lesson, held_out = split
            keys = [(method, candidate.features, candidate.synthetic) for method in candidate.methods]
            scores = {key: each for key, each in scores.items() if key[1:] == candidate[1:]}
            scores |= {key: lesson.fit(*key).scores(held_out) for key in keys if key not in scores}
            truth = np.array([lesson.number.get(sample.texts[0], -1) for sample in held_out])
            results[candidate].append(
                (calibration.evidence([scores[key] for key in keys], lesson.counts), truth)
            )
    return [_outcome(candidate, folds, corpus.split) for candidate, folds in results.items()]


def _outcome(candidate: Candidate, folds: list[tuple[calibration.Evidence, Indices]], split: str) -> Outcome:
    readers, right = len(candidate.methods), 0
    for at, (found, truth) in enumerate(folds):
        weights = calibration.calibrate(folds[:at] + folds[at + 1 :], readers)
        ranks = (found.clues @ weights[:-1]).argmax(1)
        right += int((found.texts[np.arange(len(ranks)), ranks] == truth).sum())
    truths = np.concatenate([truth for _, truth in folds])
    known = int((truths >= 0).sum())
    shares = (right / known if known else None, right / len(truths))
    row = Row("words", " + ".join(candidate.methods), candidate.features, candidate.synthetic, *shares, split)
    return Outcome(row, calibration.calibrate(folds, readers))


def compare_lines(
    corpus: Corpus, candidates: Sequence[LineCandidate], step: Callable[[str], None]
) -> list[Row]:
    """Takes a step for each fold and candidate. Gives no rows unless two folds have whole lines."""
    tallies: dict[LineCandidate, Counter[str]] = {each: Counter() for each in candidates}
    for fold, split in enumerate(_splits(corpus.lines)):
        fitted: dict[tuple[str, str, bool], Hmm] = {}
        for candidate, tally in tallies.items():
            step(f"Fold {fold + 1}, lines: {candidate.method} on {candidate.features}")
            if split is None:
                continue
            lesson, held_out = split
            if (key := candidate[:3]) not in fitted:
                fitted = {key: lesson.fit_hmm(*key)}
            sentences = [[lesson.number[text] for text in line.texts] for line in lesson.samples]
            bigrams = Bigrams(sentences if candidate.bigrams else [], len(lesson.vocabulary))
            reader = LineReader(fitted[key].chains, bigrams)
            for line in held_out:
                read = [lesson.vocabulary[word] for word in reader.read(fitted[key].emissions(line))]
                distance, right = errors(line.texts, read)
                known = sum(text in lesson.number for text in line.texts)
                tally.update(words=len(line.texts), known=known, right=sum(right), errors=distance)
    return [
        Row(
            "lines",
            candidate.method + " with bigrams" * candidate.bigrams,
            candidate.features,
            candidate.synthetic,
            tally["right"] / tally["known"] if tally["known"] else None,
            max(1 - tally["errors"] / tally["words"], 0),
            corpus.split,
        )
        for candidate, tally in tallies.items()
        if tally
    ]
