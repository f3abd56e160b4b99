"""Reading order: down the page, but column by column where it was written so."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from inkd.layout.rows import Row


class _Place(NamedTuple):
    level: float
    start: float
    end: float
    row: Row


def reading_order(rows: Sequence[Row], rightwards: complex, right_to_left: bool) -> list[Row]:
    places = []
    for row in rows:
        along = row.facing(rightwards).points.real * (-1 if right_to_left else 1)
        places.append(_Place((row.middle / rightwards).imag, along.min(), along.max(), row))
    ordered = []
    for section, gutters in _sections(places):
        for column in _columns(section, gutters):
            ordered += [place.row for band in _bands(column) for place in band]
    return ordered


def _bands(places: list[_Place]) -> list[list[_Place]]:
    """Lines that stand side by side, from the top."""
    bands: list[list[_Place]] = []
    for place in sorted(places, key=lambda place: place.level):
        if bands and place.level - bands[-1][0].level < max(place.row.size, bands[-1][0].row.size):
            bands[-1].append(place)
        else:
            bands.append([place])
    return [sorted(band, key=lambda place: place.start) for band in bands]


def _sections(places: list[_Place]) -> Iterator[tuple[list[_Place], list[float]]]:
    """Stretches of the page that an empty strip runs down, with the places where their columns start."""
    section: list[_Place] = []
    covered: list[tuple[float, float]] = []
    for band in _bands(places):
        spans = [(place.start, place.end) for place in band]
        wider = _merged(covered + spans)
        if len(wider) < 2:
            yield section, [start for start, _ in covered[1:]]
            section, wider = [], _merged(spans)
        section += band
        covered = wider
    yield section, [start for start, _ in covered[1:]]


def _merged(spans: list[tuple[float, float]]) -> list[tuple[float, float]]:
    merged: list[tuple[float, float]] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged


def _columns(section: list[_Place], gutters: list[float]) -> list[list[_Place]]:
    """One column, if the pen kept crossing the gutters as in a table."""
    written = sorted(section, key=lambda place: place.row.ids[0])
    numbers = np.searchsorted(gutters, [place.start for place in written], "right")
    counts = np.bincount(numbers, minlength=1)
    beside_longest = len(section) - counts.max()
    if beside_longest < 2 or np.count_nonzero(np.diff(numbers)) > max(len(gutters), beside_longest):
        return [section]
    columns: list[list[_Place]] = [[] for _ in counts]
    for number, place in zip(numbers, written, strict=True):
        columns[number].append(place)
    return columns
