"""Which readers are compared, and how the best becomes a collection's model."""

from collections.abc import Callable, Sequence
from itertools import count

from inkd.scans.learning.comparison import (
    HMM,
    HYBRID,
    NETWORK,
    SVM,
    Candidate,
    Lesson,
    LineCandidate,
    Row,
    compare_lines,
    compare_words,
)
from inkd.scans.learning.corpus import FOLDS, Page, Progress, gather
from inkd.scans.learning.features import COMBINED, SINGLE
from inkd.scans.learning.model import Model

# Of equals the first wins, which is what a corpus too small to tell them apart should get.
_CONTENDERS = [
    Candidate(methods, COMBINED, synthetic=True)
    for methods in [(SVM, HYBRID), (SVM, NETWORK, HYBRID), (SVM,), (NETWORK,), (HMM,), (HYBRID,)]
]
_WORDS = [
    *(Candidate((method,), each, False) for method in (SVM, NETWORK, HMM) for each in (*SINGLE, COMBINED)),
    *sorted(_CONTENDERS, key=lambda candidate: len(candidate.methods)),
]
_LINES = [
    *(LineCandidate(HMM, each, synthetic=False, bigrams=True) for each in (*SINGLE, COMBINED)),
    LineCandidate(HMM, COMBINED, synthetic=False, bigrams=False),
    LineCandidate(HMM, COMBINED, synthetic=True, bigrams=True),
    LineCandidate(HYBRID, COMBINED, synthetic=True, bigrams=True),
]


def _stepper(progress: Progress, total: int) -> Callable[[str], None]:
    done = count()
    return lambda what: progress(next(done), total, what)


def train(pages: Sequence[Page], progress: Progress) -> Model:
    """Cross-validates the contenders, and fits the best to all pages. Raises LearningError."""
    step = _stepper(progress, 2 * len(pages) + FOLDS * len(_CONTENDERS) + 1)
    corpus = gather(pages, step, with_lines=False)
    outcomes = zip(_CONTENDERS, compare_words(corpus, _CONTENDERS, step), strict=True)
    best, (row, weights) = max(outcomes, key=lambda each: each[1].row.overall)
    step(f"Training the best: {row.method}")
    lesson = Lesson(corpus.words)
    readers = [lesson.fit(method, best.features, best.synthetic) for method in best.methods]
    step("Done")
    return Model(row, lesson.vocabulary, lesson.counts, corpus.stretch, readers, weights)


def evaluate(pages: Sequence[Page], progress: Progress) -> list[Row]:
    """The thesis's comparison, and that of the contenders. Raises LearningError."""
    step = _stepper(progress, 2 * len(pages) + FOLDS * (len(_WORDS) + len(_LINES)))
    corpus = gather(pages, step, with_lines=True)
    rows = [outcome.row for outcome in compare_words(corpus, _WORDS, step)]
    rows += compare_lines(corpus, _LINES, step)
    step("Done")
    return rows
