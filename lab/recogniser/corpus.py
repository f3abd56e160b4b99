"""The training files as pieces of level ink, by writer."""

import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd.recognition.alphabet import ALPHABET
from inkd.recognition.features import Integers, upright
from lab.records import ink_of, records

_HELD_OUT_ONE_IN = 40
_LETTERS = frozenset(ALPHABET)


Points = NDArray[Any]
"""x + iy"""


class Ink(NamedTuple):
    points: Points
    starts: Integers

    @classmethod
    def of(cls, strokes: list[Points]) -> "Ink":
        return cls(np.concatenate(strokes), np.cumsum([0, *map(len, strokes[:-1])]))

    def moved(self, points: Points) -> "Ink":
        return Ink(points, self.starts)


class Sample(NamedTuple):
    """Words, each level, centred on y = 0 and in units of its vertical spread."""

    pieces: list[Ink]
    text: str


@dataclass
class Corpus:
    words: dict[str, list[Sample]] = field(default_factory=lambda: defaultdict(list))
    lines: list[Sample] = field(default_factory=list)
    characters: dict[str, list[tuple[str, Ink]]] = field(default_factory=lambda: defaultdict(list))
    doodles: list[Ink] = field(default_factory=list)


def read_corpora(folder: Path) -> tuple[Corpus, Corpus]:
    """What to train on, and the writers that are held out to watch the training."""
    train, held_out = Corpus(), Corpus()

    def corpus_of(writer: str) -> Corpus:
        return train if zlib.crc32(writer.encode()) % _HELD_OUT_ONE_IN else held_out

    for record, strokes in _records(folder / "words.jsonl.gz"):
        # Some contributors use @ as an escape, not as a character.
        if "@" not in record["text"] and (sample := _sample([strokes], record["text"])):
            corpus_of(record["writer"]).words[record["writer"]].append(sample)
    for record, strokes in _records(folder / "lines.jsonl.gz"):
        if sample := _sample(_rows(strokes), record["text"]):
            corpus_of(record["writer"]).lines.append(sample)
    for record, strokes in _records(folder / "characters.jsonl.gz"):
        if record["text"] in _LETTERS:
            corpus_of(record["writer"]).characters[record["writer"]].append((record["text"], Ink.of(strokes)))
    train.doodles = [Ink.of(strokes) for _, strokes in _records(folder / "doodles.jsonl.gz")]
    return train, held_out


def _records(path: Path) -> Iterator[tuple[Any, list[Points]]]:
    for record in records(path):
        if strokes := [stroke for stroke in ink_of(record) if len(stroke)]:
            yield record, strokes


def _rows(strokes: list[Points]) -> list[list[Points]]:
    """Many of the lines were written in several rows."""
    height = np.percentile([np.ptp(stroke.imag) for stroke in strokes], 75)
    rows = [[strokes[0]]]
    for stroke in strokes[1:]:
        recent = np.concatenate(rows[-1][-8:])
        drop = stroke.imag.mean() - np.median(recent.imag)
        if drop > height and stroke.real.min() < recent.real.max() - (height if drop < 2 * height else 0):
            rows.append([])
        rows[-1].append(stroke)
    return rows


def _sample(rows: list[list[Points]], text: str) -> Sample | None:
    """None if the ink cannot be this text, written in a line."""
    text = " ".join(text.split())
    if not _LETTERS.issuperset(text) or not any(map(str.isalnum, text)) or len(rows) > text.count(" ") + 1:
        return None
    inks = [Ink.of(row) for row in rows]
    units = [upright(ink.points.real, ink.points.imag, ink.starts)[2] for ink in inks]
    unit = float(np.median(units))
    pieces = [ink.moved(_level(ink.points) / unit) for ink in inks]
    width = sum(np.ptp(piece.points.real) for piece in pieces) / len(text)
    height = max(np.ptp(piece.points.imag) for piece in pieces)
    return Sample(pieces, text) if (len(text) < 3 or 0.9 < width < 14) and height < 16 else None


def _level(points: Points) -> Points:
    points = points - points.mean()
    x, y = points.real, points.imag
    points = points * np.exp(-1j * np.arctan((x @ y) / (x @ x + 30 * (y @ y) + 1e-9)))
    return np.asarray(points - 1j * np.median(points.imag), np.complex64)
