"""Transcribed pages, and the samples that are cut from them."""

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Box
from inkd.scans import analysis
from inkd.scans.learning import features
from inkd.scans.learning.symbols import symbols, turned
from inkd.scans.result import Grey

Progress = Callable[[int, int, str], None]
"""Takes the steps done, the steps in all, and what happens next."""
Halves = NDArray[np.float16]

FOLDS = 3
FEWEST_WORDS = 10
FRAMES_PER_SYMBOL = 6


class LearningError(ValueError):
    """Its message is meant for the user."""


class Word(NamedTuple):
    box: Sequence[float]
    text: str


class Line(NamedTuple):
    box: Sequence[float]
    text: str
    words: Sequence[Word]


class Page(NamedTuple):
    image: Callable[[], Grey]
    lines: Sequence[Line]


@dataclass(frozen=True, eq=False)
class Sample:
    """A word, or a line of them."""

    texts: tuple[str, ...]
    """From left to right."""
    frames: list[Halves]
    """Of the image, then of one synthetic variant."""
    pooled: list[Halves]
    """Of the image, then of every synthetic variant."""
    fold: int = 0


class Corpus(NamedTuple):
    words: list[Sample]
    lines: list[Sample]
    stretch: float
    """What brings this hand's symbols to the standard width."""
    split: str
    """What the folds keep together: a page, a line or a word."""


class _Cutting(NamedTuple):
    texts: tuple[str, ...]
    image: Grey
    page: int
    line: int


def cut(grey: Grey, boxes: Sequence[Sequence[float]]) -> list[Grey]:
    return [
        (image.clip(0, 1) * 255).astype(np.uint8)
        for image in analysis.cut(grey, [Box(*box) for box in boxes])
    ]


def describe(
    image: Grey, stretch: float, texts: tuple[str, ...] = (), fold: int = 0, variants: Sequence[int] = ()
) -> Sample:
    strip = features.as_strip(image, stretch)
    frames = [features.frames(each) for each in (strip, *(features.variant(strip, n) for n in variants))]
    pooled = [features.pooled(each).astype(np.float16) for each in frames]
    return Sample(texts, [each.astype(np.float16) for each in frames[:2]], pooled, fold)


def gather(pages: Sequence[Page], step: Callable[[str], None], *, with_lines: bool) -> Corpus:
    """Takes two steps a page, and holds one page's image at a time."""
    _require([word.text for page in pages for line in page.lines for word in _labelled(line)], "")
    words: list[_Cutting] = []
    lines: list[_Cutting] = []
    for number, page in enumerate(pages):
        step(f"Cleaning page {number + 1}")
        wanted: list[tuple[list[_Cutting], int, Sequence[float], tuple[str, ...]]] = []
        for row, line in enumerate(page.lines):
            wanted += [(words, row, word.box, (word.text,)) for word in _labelled(line)]
            if with_lines and (tokens := _tokens(line)):
                wanted.append((lines, row, line.box, tokens))
        images = cut(page.image(), [box for _, _, box, _ in wanted]) if wanted else []
        for (kind, row, _, texts), image in zip(wanted, images, strict=True):
            if image.any():
                kind.append(_Cutting(texts, image, number, row))
    _require([word.texts[0] for word in words], " with ink in their boxes")

    width = np.median([word.image.shape[1] / len(symbols(word.texts[0])) for word in words])
    stretch = float(np.clip(FRAMES_PER_SYMBOL * features.STEP / width, 0.1, 4))
    split, word_folds, line_folds = _folds(words, lines)
    corpus = Corpus([], [], stretch, split)
    for number in range(len(pages)):
        step(f"Measuring page {number + 1}")
        for at, (word, fold) in enumerate(zip(words, word_folds, strict=True)):
            if word.page == number:
                variants = np.roll(range(features.VARIANTS), at).tolist()
                corpus.words.append(describe(word.image, stretch, word.texts, fold, variants))
        for at, (strip, fold) in enumerate(zip(lines, line_folds, strict=False)):
            if strip.page == number:
                # A line is too long to shear along its length.
                corpus.lines.append(describe(strip.image, stretch, strip.texts, fold, [at % 2]))
    return corpus


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).split())


def _labelled(line: Line) -> list[Word]:
    """The words that have a text. If none has, the line's text is dealt out to the boxes where it fits."""
    words = [Word(word.box, text) for word in line.words if (text := _tidy(word.text))]
    tokens = turned(_tidy(line.text).split())
    if words or len(tokens) != len(line.words):
        return words
    return list(map(Word, sorted((word.box for word in line.words), key=lambda box: box[0]), tokens))


def _tokens(line: Line) -> tuple[str, ...]:
    words = _labelled(line)
    if words and len(words) == len(line.words):
        return tuple(word.text for word in sorted(words, key=lambda word: word.box[0]))
    return () if words else tuple(turned(_tidy(line.text).split()))


def _require(texts: list[str], qualified: str) -> None:
    if len(texts) < FEWEST_WORDS or len(set(texts)) < 2:
        raise LearningError(
            f"too little to learn from: it takes {FEWEST_WORDS} transcribed words{qualified}, not all the "
            f"same, and there are {len(texts)} ({len(set(texts))} different)"
        )


def _folds(words: list[_Cutting], lines: list[_Cutting]) -> tuple[str, list[int], list[int]]:
    """Whole pages take turns; failing that lines, and failing that words."""
    keys: dict[str, Callable[[_Cutting], tuple[int, ...]]] = {
        "page": lambda cutting: (cutting.page,),
        "line": lambda cutting: (cutting.page, cutting.line),
    }
    for split, key in keys.items():
        fold_of = {group: at % FOLDS for at, group in enumerate(sorted(set(map(key, words))))}
        folds = [fold_of[key(word)] for word in words]
        if np.bincount(folds).max() <= 0.9 * len(words):
            return split, folds, [fold_of.get(key(line), 0) for line in lines]
    return "word", [at % FOLDS for at in range(len(words))], []
