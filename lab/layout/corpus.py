"""The training ink, with every writer brought to a writing size of 1."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from inkd.layout.traces import Points, Traces, corners
from lab.records import ink_of, records

Ink = list[Points]


@dataclass(frozen=True)
class Corpus:
    """Writing starts at x = 0 and is centred on y = 0. Doodles start at the origin, and are 1 across."""

    words: list[list[Ink]]
    lines: list[list[Ink]]
    characters: list[list[Ink]]
    doodles: list[Ink]

    @classmethod
    def read(cls, folder: Path) -> "Corpus":
        doodles = [ink_of(record) for record in records(folder / "doodles.jsonl.gz", 2)]
        return cls(
            _by_writer(folder / "words.jsonl.gz", 5),
            _by_writer(folder / "lines.jsonl.gz", 3),
            _by_writer(folder / "characters.jsonl.gz", 7),
            [fitted(ink, 0, 1, keep_shape=True) for ink in doodles],
        )


def extent(ink: Ink) -> tuple[complex, complex]:
    low, high = corners(np.concatenate(ink))
    return complex(low), complex(high)


def fitted(ink: Ink, corner: complex, size: complex, *, keep_shape: bool = False) -> Ink:
    low, high = extent(ink)
    width, height = (high - low).real + 1e-6, (high - low).imag + 1e-6
    if keep_shape:
        return [corner + (path - low) * size / max(width, height) for path in ink]
    x, y = size.real / max(width, height / 3), size.imag / max(height, width / 3)
    return [corner + (path - low).real * x + 1j * (path - low).imag * y for path in ink]


def _by_writer(path: Path, every: int) -> list[list[Ink]]:
    writers = defaultdict(list)
    for record in records(path, every):
        writers[record["writer"]].append(ink_of(record))
    hands = []
    for samples in writers.values():
        traces = Traces.of([path for ink in samples[:20] for path in ink])
        size = traces.writing_size(np.arange(len(traces)))
        scaled = [_on_axis([path / size for path in ink]) for ink in samples]
        # Some samples hold several rows, and a few a stray stroke.
        if hand := [ink for ink in scaled if np.concatenate(ink).imag.std() < 0.85 and _is_one_row(ink)]:
            hands.append(hand)
    return hands


def _on_axis(ink: Ink) -> Ink:
    points = np.concatenate(ink)
    origin = points.real.min() + 1j * np.median(points.imag)
    return [path - origin for path in ink]


def _is_one_row(ink: Ink) -> bool:
    steps = np.diff([path.mean() for path in ink])
    return not np.any((steps.real < -2) & (steps.imag > 1.1))
