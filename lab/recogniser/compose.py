"""Fresh lines for each epoch: real lines, rows of words, spelt-out strings and foreign ink, all distorted."""

import random
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lab.recogniser.corpus import Corpus, Ink, Sample

_SPELT_LINES = 4_000
_FOREIGN_LINES = 900
# Isolated characters have lost their place on the line: (top, bottom), with the x from -1 to 1.
_PLACES = {
    "acemnorsuvwxz<>+": (-1.0, 1.0),
    "gpqy": (-1.0, 2.8),
    "i": (-2.0, 1.0),
    "j": (-2.0, 2.8),
    "t": (-2.2, 1.0),
    "f([{}])|/\\$": (-2.7, 1.6),
    ".": (0.7, 1.0),
    ",": (0.6, 1.7),
    ":": (-0.8, 1.0),
    ";": (-0.8, 1.7),
    "'\"`^": (-2.8, -1.7),
    "-~": (-0.4, 0.0),
    "=": (-0.7, 0.3),
    "_": (1.0, 1.3),
    "*": (-2.2, 0.0),
}
_PLACE_OF = {letter: place for letters, place in _PLACES.items() for letter in letters}
_TALL = (-2.7, 1.0)
_ACCENTS: list[list[list[complex]]] = [
    [[0, 0.7 - 0.7j]],
    [[-0.6j, 0.6]],
    [[-0.3, 0.3 - 0.7j, 0.9]],
    [[-0.2, -0.2j], [0.8, 0.8 - 0.2j]],
]
_BRUSH_MOVES: list[list[complex]] = [[1], [1], [1], [1j], [1j], [1, 1j], [-0.5 + 1j], [0.6 + 0.7j]]


class Line(NamedTuple):
    ink: Ink
    text: str | None
    """None for ink that is not upright Latin text."""


class Composer:
    def __init__(self, corpus: Corpus, seed: int) -> None:
        self._corpus, self._random = corpus, random.Random(seed)
        self._noise = np.random.default_rng(seed)
        self._hands = [_by_class(characters) for characters in corpus.characters.values()]
        self._stops = [c for hand in self._hands for c in hand.get("sign", []) if c[0] in ".,.,:;!?"]

    def plain(self) -> Iterator[Line]:
        for sample in [*self._corpus.lines, *self._rows_of_words()]:
            yield Line(self._join(sample.pieces), sample.text)

    def epoch(self) -> Iterator[Line]:
        rows = list(self._rows_of_words())
        for sample in [*self._corpus.lines, *rows, *(self._spelt() for _ in range(_SPELT_LINES))]:
            yield Line(self._distort(self._join(sample.pieces)), sample.text)
        for sample in self._random.sample(rows, _FOREIGN_LINES):
            yield Line(self._distort(self._foreign(sample)), None)

    def _rows_of_words(self) -> Iterator[Sample]:
        for words in self._corpus.words.values():
            left = self._random.sample(words, len(words))
            while left:
                row = [
                    self._punctuated(left.pop()) for _ in range(min(len(left), self._random.randint(1, 6)))
                ]
                yield Sample([word.pieces[0] for word in row], " ".join(word.text for word in row))

    def _punctuated(self, word: Sample) -> Sample:
        if self._random.random() > 0.04 or not self._stops:
            return word
        letter, ink = self._random.choice(self._stops)
        stop = self._placed(letter, ink)
        return Sample(
            [_in_a_row([word.pieces[0], stop], [self._random.uniform(0.2, 1.5)])], word.text + letter
        )

    def _spelt(self) -> Sample:
        """Capitals, digits and signs are rare in the words, and random strings favour no vocabulary."""
        pick, hand = self._random, self._random.choice(self._hands)
        pieces, words = [], []
        spacing = pick.uniform(0.1, 1.1)
        for _ in range(pick.randint(1, 5)):
            kinds = [pick.choice([kind for kind in hand if kind != "sign"] or ["sign"])] * pick.randint(1, 7)
            if "upper" in hand and pick.random() < 0.4:
                kinds[0] = "upper"
            if "sign" in hand and pick.random() < 0.4:
                kinds.insert(pick.randint(0, len(kinds)), "sign")
            letters = [pick.choice(hand[kind]) for kind in kinds]
            gaps = [spacing + pick.gauss(0, 0.25) for _ in letters[1:]]
            pieces.append(_in_a_row([self._placed(*letter) for letter in letters], gaps))
            words.append("".join(letter for letter, _ in letters))
        return Sample(pieces, " ".join(words))

    def _placed(self, letter: str, ink: Ink) -> Ink:
        top, bottom = (edge + self._random.gauss(0, 0.08) for edge in _PLACE_OF.get(letter, _TALL))
        points = ink.points - complex(ink.points.real.min(), ink.points.imag.min())
        widest = 0.4 if letter == "." else 4 if letter.isalnum() else 2.5
        scale = min(max(bottom - top, 0.1) / (points.imag.max() + 1e-3), widest / (points.real.max() + 1e-3))
        points = points * scale + 1j * top
        if letter in "aeounAEOU" and self._random.random() < 0.08:
            above = complex(points.real.mean() - 0.3, top - 0.7)
            accent = [np.array(stroke) + above for stroke in self._random.choice(_ACCENTS)]
            return Ink.of([*np.split(points, ink.starts[1:]), *accent])
        return ink.moved(points)

    def _foreign(self, sample: Sample) -> Ink:
        kind = self._random.randrange(5)
        if kind == 0:
            doodles = self._random.sample(self._corpus.doodles, self._random.randint(1, 6))
            return self._join([ink.moved((ink.points - ink.points.mean()) / 10) for ink in doodles])
        if kind == 1:
            return _in_a_row([self._ideograph() for _ in range(self._random.randint(1, 7))], [1.5] * 6)
        ink = self._join(sample.pieces)
        return ink.moved(-ink.points.conj() if kind == 2 else -ink.points)

    def _ideograph(self) -> Ink:
        """Short strokes crowded into a square, drawn rightwards and downwards."""
        pick, strokes = self._random, []
        for _ in range(pick.randint(5, 13)):
            moves = pick.choice(_BRUSH_MOVES)
            path = np.cumsum([0, *(move * pick.uniform(0.8, 4) for move in moves)])
            corner = complex(pick.uniform(0, 6 - np.ptp(path.real)), pick.uniform(-3, 3 - np.ptp(path.imag)))
            strokes.append(path - path.real.min() + corner)
        strokes.sort(key=lambda stroke: (stroke[0].real > 2.5, stroke[0].imag))
        return Ink.of(strokes)

    def _join(self, pieces: list[Ink]) -> Ink:
        pick = self._random
        space = pick.uniform(2.2, 7)
        varied = [
            ink.moved(
                ink.points * complex(pick.gauss(1, 0.09), pick.gauss(0, 0.015)) + 1j * pick.gauss(0, 0.25)
            )
            for ink in pieces
        ]
        return _in_a_row(varied, [space * pick.uniform(0.65, 1.4) for _ in pieces[1:]])

    def _distort(self, ink: Ink) -> Ink:
        pick = self._random
        x, y = ink.points.real.astype(np.float64), ink.points.imag.astype(np.float64)

        def wave(size: float, shortest: float, longest: float, skew: float = 0.0) -> np.ndarray:
            phase = (x + pick.uniform(-skew, skew) * y) * (2 * np.pi / pick.uniform(shortest, longest))
            return np.asarray(pick.uniform(0, size) * np.sin(phase + pick.uniform(0, 7)))

        # Ascenders and descenders are much longer in some hands than in others.
        y = (
            y
            + pick.uniform(-0.25, 0.45) * np.minimum(y + 1, 0)
            + pick.uniform(-0.25, 0.45) * np.maximum(y - 1, 0)
        )
        x, y = (
            x + wave(0.6, 9, 25) + wave(0.22, 4, 9, 2) + y * (pick.gauss(0, 0.2) + wave(0.25, 8, 40)),
            y * (1 + wave(0.25, 6, 30)) + wave(0.45, 15, 70) + wave(0.22, 4, 10, 2),
        )
        points = (x * np.exp(pick.gauss(0, 0.17)) + 1j * y) * np.exp(1j * pick.gauss(0, 0.04))
        if pick.random() < 0.15:
            points = points + self._noise.normal(0, pick.uniform(0.01, 0.05), 2 * len(x)).view(complex)
        ink = ink.moved(points)
        if pick.random() < 0.15:
            ink = _thinned(ink, pick.randint(2, 3))
        if pick.random() < 0.12:
            ink = self._other_lifts(ink)
        return ink

    def _other_lifts(self, ink: Ink) -> Ink:
        """Some pens skip, and some drag from one stroke to the next."""
        hops = abs(ink.points[ink.starts] - ink.points[ink.starts - 1])
        dragged = (hops < 1.8) & (self._noise.random(len(hops)) < 0.4) & (ink.starts > 0)
        skips = self._noise.integers(0, len(ink.points), self._random.randint(0, 4))
        return Ink(ink.points, np.union1d(ink.starts[~dragged], skips))


def _by_class(characters: list[tuple[str, Ink]]) -> dict[str, list[tuple[str, Ink]]]:
    hand: dict[str, list[tuple[str, Ink]]] = {}
    for letter, ink in characters:
        kind = "digit" if letter.isdigit() else "upper" if letter.isupper() else "lower"
        hand.setdefault(kind if letter.isalnum() else "sign", []).append((letter, ink))
    return hand


def _in_a_row(inks: list[Ink], gaps: list[float]) -> Ink:
    """Gaps are measured near the middle of the line, as slanted letters lean over them."""
    points, starts, edge, count = [], [], 0.0, 0
    for ink, gap in zip(inks, [0.0, *gaps], strict=False):
        core = ink.points.real[abs(ink.points.imag) < 1.6]
        if len(core) < 2:
            core = ink.points.real
        shift = edge + gap - core.min()
        points.append(ink.points + shift)
        starts.append(ink.starts + count)
        edge, count = core.max() + shift, count + len(ink.points)
    return Ink(np.concatenate(points), np.concatenate(starts))


def _thinned(ink: Ink, every: int) -> Ink:
    """As a slower pen would have sampled it, unless it is sparse already."""
    if np.median(abs(np.diff(ink.points, append=0))) * every > 0.9:
        return ink
    kept = np.arange(len(ink.points)) % every == 0
    kept[ink.starts] = kept[ink.starts - 1] = True
    return Ink(ink.points[kept], kept.cumsum()[ink.starts] - 1)
