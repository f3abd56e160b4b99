"""Cross-validation of readers, for words and for lines."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd.scans.learning.calibration import Evidence, Texts, Verdict, calibrate, evidence, probabilities
from inkd.scans.learning.classifiers import Perceptron, Svm
from inkd.scans.learning.corpus import FOLDS, Corpus, Sample
from inkd.scans.learning.hmm import Hmm
from inkd.scans.learning.lines import Bigrams, LineReader, errors
from inkd.scans.result import Plane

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
        return hmm.hybrid(self.samples, synthetic) if method == HYBRID else hmm


def _splits(samples: Sequence[Sample]) -> Iterator[tuple[Lesson, list[Sample]] | None]:
    for fold in range(FOLDS):
        held_out = [sample for sample in samples if sample.fold == fold]
        rest = [sample for sample in samples if sample.fold != fold]
        yield (Lesson(rest), held_out) if held_out and rest else None


def compare_words(
    corpus: Corpus, candidates: Sequence[Candidate], step: Callable[[str], None]
) -> list[Outcome]:
    """Takes a step for each fold and candidate."""
    results: dict[Candidate, list[tuple[Evidence, Texts]]] = {each: [] for each in candidates}
    known = []
    for fold, split in enumerate(_splits(corpus.words)):
        verdicts: dict[tuple[str, str, bool], Verdict] = {}
        if split:
            known.append([sample.texts[0] in split[0].number for sample in split[1]])
        for candidate in candidates:
            step(f"Fold {fold + 1}, words: {' + '.join(candidate.methods)} on {candidate.features}")
            if split is None:
                continue
            lesson, held_out = split
            keys = [(method, candidate.features, candidate.synthetic) for method in candidate.methods]
            verdicts = {key: each for key, each in verdicts.items() if key[1:] == candidate[1:]}
            verdicts |= {key: lesson.fit(*key).judge(held_out) for key in keys if key not in verdicts}
            found = evidence([verdicts[key] for key in keys], lesson.vocabulary, lesson.counts)
            results[candidate].append((found, np.array([sample.texts[0] for sample in held_out], object)))
    return [_outcome(each, folds, np.concatenate(known), corpus.split) for each, folds in results.items()]


def _outcome(
    candidate: Candidate, folds: list[tuple[Evidence, Texts]], known: NDArray[np.bool_], split: str
) -> Outcome:
    """Each fold is read with the calibration that the others give."""
    readers, hits = len(candidate.methods), []
    for at, (found, truth) in enumerate(folds):
        ranks = probabilities(found, calibrate(folds[:at] + folds[at + 1 :], readers)).argmax(1)
        hits.append(found.texts[np.arange(len(ranks)), ranks] == truth)
    right = np.concatenate(hits)
    shares = (float(right[known].mean()) if known.any() else None, float(right.mean()))
    row = Row("words", " + ".join(candidate.methods), candidate.features, candidate.synthetic, *shares, split)
    return Outcome(row, calibrate(folds, readers))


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
            reader = LineReader(fitted[key].chains, bigrams, weight=3, cost=12)
            for line in held_out:
                read = [lesson.vocabulary[word] for word in reader.read(fitted[key].emissions(line))[0]]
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
