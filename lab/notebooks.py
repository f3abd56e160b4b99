"""Labelled notebooks, and how well a list of hits finds their words."""

import random
import string
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from inkd.ink import Floats, Stroke, strokes_from_wire
from inkd.search import Hit
from lab.records import records

MOST_HITS = 100


@dataclass(frozen=True)
class Word:
    page: int
    text: str
    strokes: range
    is_query: bool

    @property
    def bare(self) -> str:
        return self.text.strip(string.punctuation + "،؛؟«»")


@dataclass
class Notebook:
    pages: list[list[Stroke]] = field(default_factory=list)
    words: list[Word] = field(default_factory=list)
    _owners: dict[tuple[int, int], Word] = field(default_factory=dict)

    def add(self, strokes: list[Stroke], words: Iterable[tuple[str, range, bool]]) -> None:
        for text, ids, is_query in words:
            self.words.append(word := Word(len(self.pages), text, ids, is_query))
            self._owners.update(((word.page, stroke), word) for stroke in ids)
        self.pages.append(strokes)

    def queries(self, most: int = 300) -> list[Word]:
        asked = [word for word in self.words if word.is_query]
        return random.Random(0).sample(asked, min(most, len(asked)))

    def ink(self, word: Word) -> list[Stroke]:
        return self.pages[word.page][word.strokes.start : word.strokes.stop]

    def word_of(self, hit: Hit) -> Word | None:
        """The word that shares with the hit at least half of the points of both."""
        found, page = set(hit.strokes), self.pages[hit.page]
        for word in {self._owners.get((hit.page, stroke)) for stroke in found}:
            if word:
                both, either = found.intersection(word.strokes), found.union(word.strokes)
                if 2 * sum(len(page[i]) for i in both) >= sum(len(page[i]) for i in either):
                    return word
        return None


def read_notebooks(path: Path) -> list[Notebook]:
    """One for each writer in a file of labelled pages."""
    notebooks: dict[str, Notebook] = defaultdict(Notebook)
    for record in records(path):
        words = [(word["text"], range(*word["strokes"]), word["query"]) for word in record["words"]]
        notebooks[record["writer"]].add(strokes_from_wire(record["strokes"]), words)
    return list(notebooks.values())


def pooled(notebooks: Iterable[Notebook]) -> Notebook:
    """All writers' pages in one notebook, where other hands' words must be found too."""
    pool = Notebook()
    for notebook in notebooks:
        for page, strokes in enumerate(notebook.pages):
            pool.add(strokes, [(w.text, w.strokes, w.is_query) for w in notebook.words if w.page == page])
    return pool


@dataclass
class Tally:
    """Hits on the query itself, or on a longer word that holds it, count neither way."""

    scores: list[float] = field(default_factory=list)
    right: list[bool] = field(default_factory=list)
    average_precisions: list[float] = field(default_factory=list)
    wanted: int = 0

    def add(self, notebook: Notebook, text: str, hits: Sequence[Hit], query: Word | None = None) -> None:
        relevant = {word for word in notebook.words if word.bare == text and word != query}
        missing, verdicts = set(relevant), []
        for hit in hits:
            word = notebook.word_of(hit)
            if word is None or word in relevant or text.casefold() not in word.text.casefold():
                self.scores.append(hit.score)
                verdicts.append(word in missing)
                missing -= {word}
        ranks, wanted = np.flatnonzero(verdicts) + 1, min(len(relevant), MOST_HITS)
        self.average_precisions.append(float((np.arange(1, len(ranks) + 1) / ranks).sum() / wanted))
        self.right += verdicts
        self.wanted += wanted

    @property
    def mean_average_precision(self) -> float:
        return float(np.mean(self.average_precisions))

    def curves(self, thresholds: Floats) -> tuple[Floats, Floats, Floats]:
        """Precision, recall and F1 at each threshold."""
        order = np.argsort(self.scores)[::-1]
        given = np.searchsorted(-np.array(self.scores)[order], -thresholds, "right")
        found = np.concatenate([[0], np.array(self.right)[order].cumsum()])[given]
        return found / np.maximum(given, 1), found / self.wanted, 2 * found / (given + self.wanted)

    def f1(self, threshold: float) -> float:
        return float(self.curves(np.array([threshold]))[2][0])

    def best_f1(self) -> tuple[float, float]:
        """The best F1, and the one threshold that gives it."""
        thresholds = np.unique([0.0, *self.scores])
        f1 = self.curves(thresholds)[2]
        return float(f1.max()), float(thresholds[f1.argmax()])
