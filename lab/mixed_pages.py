"""Repeats Matsushita and others' experiment: typed search on pages that mix text and drawings.

The pages join the notebooks' words and the flowcharts' drawing strokes. No model has trained on either.
"""

import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import click
import numpy as np

from inkd import layout
from inkd.ink import Box, Stroke, bounds, strokes_from_wire
from inkd.recognition import Reading, network
from inkd.recognition.lattice import LIMITS, Lattice, Limits
from inkd.recognition.page import read_layout
from lab.notebooks import Notebook, Word, read_notebooks
from lab.records import records
from lab.typed_search import THRESHOLD, Read, lattice_bytes, measure

Figure = list[Stroke]
CONDITIONS = {"no classifier": (False, False), "classifier": (True, False), "with fixation": (True, True)}
LENGTHS = {"2-3": range(2, 4), "4-5": range(4, 6), "6+": range(6, 100)}
SWEEP = [LIMITS._replace(rank=rank) for rank in (1, 2, 3, 10)]
SWEEP += [LIMITS._replace(score=score) for score in (0.1, 0.02, 0.0002)]


def read_figures(path: Path) -> list[Figure]:
    """What the flowcharts' writers drew between one label and the next."""
    figures = []
    for record in records(path):
        labelled = zip(record["kinds"], strokes_from_wire(record["strokes"]), strict=True)
        for kind, run in groupby(labelled, key=lambda pair: pair[0]):
            figure = [stroke for _, stroke in run]
            if kind == "drawing" and 0 < bounds(figure).width < 4 * bounds(figure).height:
                figures.append(figure)
    return figures


def mixed(notebook: Notebook, figures: Sequence[Figure], rng: random.Random) -> Notebook:
    """Sets a figure into every line, two to four times as high as its words, and moves the rest aside."""
    result = Notebook()
    for page in range(len(notebook.pages)):
        strokes: list[Stroke] = []
        words, down = [], 0.0
        for line in _lines(notebook, page):
            height = float(np.median([bounds(notebook.ink(word)).height for word in line]))
            figure, before, tall = rng.choice(figures), rng.choice(line), rng.uniform(2, 4) * height
            room, right = (tall - height) / 2, 0.0
            down += room
            for word in line:
                ink = _moved(notebook.ink(word), 1, right, down)
                words.append((word.text, range(len(strokes), len(strokes) + len(ink)), word.is_query))
                strokes += ink
                if word is before:
                    strokes += (placed := _beside(bounds(ink), figure, tall, height / 2))
                    right = bounds(placed).width + height / 2
            down += room
        result.add(strokes, words)
    return result


def _lines(notebook: Notebook, page: int) -> Iterator[list[Word]]:
    line: list[Word] = []
    for word in (word for word in notebook.words if word.page == page):
        if line and bounds(notebook.ink(word)).x0 < bounds(notebook.ink(line[-1])).x0:
            yield line
            line = []
        line.append(word)
    if line:
        yield line


def _beside(word: Box, figure: Figure, height: float, gap: float) -> Figure:
    box = bounds(figure)
    scale = height / box.height
    top = (word.y0 + word.y1 - height) / 2
    return _moved(figure, scale, word.x1 + gap - scale * box.x0, top - scale * box.y0)


def _moved(strokes: Sequence[Stroke], scale: float, right: float, down: float) -> list[Stroke]:
    return [Stroke(scale * stroke.x + right, scale * stroke.y + down) for stroke in strokes]


def accuracy(read: Sequence[Read]) -> float:
    """The share of strokes that were rightly called text or drawing."""
    right = []
    for notebook, readings in read:
        text = {(word.page, stroke) for word in notebook.words for stroke in word.strokes}
        for page, reading in enumerate(readings):
            right += [(kind == "text") == ((page, i) in text) for i, kind in enumerate(reading.kinds)]
    return float(np.mean(right))


def pruned(strokes: Sequence[Stroke], reading: Reading, sweep: Sequence[Limits]) -> list[Reading]:
    """The same reading with the lattices that each of the limits gives."""
    readings = [replace(reading, lines=[]) for _ in sweep]
    for line in reading.lines:
        frames = network.look([strokes[i] for i in line.strokes], line.angle) if line.lattice else None
        words = [(word.text, word.strokes) for word in line.words]
        for other, limits in zip(readings, sweep, strict=True):
            lattice = None if frames is None else Lattice.of(frames, line.strokes, words, limits)
            other.lines.append(replace(line, lattice=lattice))
    return readings


def _f_measure(read: Sequence[Read], lengths: range) -> float:
    return measure(read, lambda text: text.isalpha() and len(text) in lengths, THRESHOLD).f1(THRESHOLD)


@click.command(help=__doc__)
@click.argument("notebooks", type=click.Path(exists=True, path_type=Path))
@click.argument("diagrams", type=click.Path(exists=True, path_type=Path))
@click.option("--writers", type=click.IntRange(1), help="Use only the first so many.")
@click.option("--sweep/--no-sweep", default=True, show_default=True, help="Try other pruning limits.")
def main(notebooks: Path, diagrams: Path, writers: int | None, sweep: bool) -> None:
    figures, rng = read_figures(diagrams), random.Random(0)
    books = [mixed(notebook, figures, rng) for notebook in read_notebooks(notebooks)[:writers]]
    for name, (classify, fixation) in CONDITIONS.items():
        read: list[Read] = [
            (
                book,
                [read_layout(p, layout.analyse(p, classify=classify, fixation=fixation)) for p in book.pages],
            )
            for book in books
        ]
        scores = ", ".join(f"{label} letters {_f_measure(read, span):.3f}" for label, span in LENGTHS.items())
        click.echo(f"{name}: accuracy {accuracy(read):.3f}; F1 for {scores}")
    if sweep:
        limits = sorted([LIMITS, *SWEEP])
        variants = [[pruned(*page, limits) for page in zip(b.pages, pages, strict=True)] for b, pages in read]
        for number, (rank, score) in enumerate(limits):
            read = [(b, [page[number] for page in pages]) for b, pages in zip(books, variants, strict=True)]
            found = f"F1 {_f_measure(read, range(4, 100)):.3f}"
            click.echo(f"rank {rank}, score {score}: {lattice_bytes(read):,.0f} bytes a page, {found}")


if __name__ == "__main__":
    main()
