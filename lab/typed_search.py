"""Measures typed search on labelled notebooks."""

import random
import time
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from pathlib import Path

import click
import numpy as np

from inkd.recognition import Reading, read_page
from inkd.search import Entry, Index, Query, auto
from inkd.search.index import DEFAULT_THRESHOLDS
from inkd.search.page_lattice import PageLattice
from inkd.search.phrase import Phrase
from inkd.search.shelf import Shelf
from inkd.search.typed import candidates
from lab import ink_search
from lab.notebooks import MOST_HITS, Notebook, Tally, read_notebooks

Read = tuple[Notebook, Sequence[Reading]]
THRESHOLD = DEFAULT_THRESHOLDS["auto"]
_QUERIES = 50
WORDS: dict[str, Callable[[str], bool]] = {
    "4 letters or more": lambda text: text.isalpha() and len(text) >= 4,
    "2 or 3 letters": lambda text: text.isalpha() and 2 <= len(text) <= 3,
    "with digits": lambda text: any(map(str.isdigit, text)),
}


def indexed(notebook: Notebook, readings: Sequence[Reading]) -> AbstractContextManager[Index]:
    shapes = map(auto.encode, notebook.pages)
    entries = (Entry(s.codes, s.ink, reading) for s, reading in zip(shapes, readings, strict=True))
    return ink_search.indexed(notebook, entries)


def measure(read: Sequence[Read], wanted: Callable[[str], bool], threshold: float = 0) -> Tally:
    """Asks each notebook for a sample of its `wanted` words."""
    tally = Tally()
    for notebook, readings in read:
        caseless = Notebook()
        for page, strokes in enumerate(notebook.pages):
            words = (word for word in notebook.words if word.page == page)
            caseless.add(strokes, ((word.text.casefold(), word.strokes, False) for word in words))
        texts = sorted({word.bare for word in caseless.words if wanted(word.bare)})
        with indexed(notebook, readings) as index:
            for text in random.Random(0).sample(texts, min(_QUERIES, len(texts))):
                tally.add(
                    caseless, text, index.search(Query(text=text, threshold=threshold), None, MOST_HITS)
                )
    return tally


def summary(tally: Tally) -> str:
    if not tally.wanted:
        return "no queries"
    best, threshold = tally.best_f1()
    return (
        f"{len(tally.average_precisions)} queries, map {tally.mean_average_precision:.3f}, "
        f"best F1 {best:.3f} at {threshold:.2f}, default F1 {tally.f1(THRESHOLD):.3f}"
    )


def lattice_bytes(read: Sequence[Read]) -> float:
    """What a page's lattice takes in memory, on average."""
    return float(np.mean([len(PageLattice(page.lines).arcs) for _, pages in read for page in pages]))


def scan_times(read: Sequence[Read], pages: int) -> str:
    """The scan of a library that repeats the notebooks' pages."""
    lattices = [PageLattice(reading.lines).arcs for _, readings in read for reading in readings]
    shelf = Shelf(relative=True)
    for page in range(pages):
        shelf.put(page, lattices[page % len(lattices)])
    texts = sorted({word.bare for notebook, _ in read for word in notebook.words if word.bare.isalpha()})
    times = []
    for text in random.Random(0).sample(texts, min(30, len(texts))):
        wall, processor = time.perf_counter(), time.process_time()
        candidates(Phrase(text), shelf, None, 20, THRESHOLD)
        times.append((time.perf_counter() - wall, time.process_time() - processor))
    wall, processor = 1000 * np.median(times, 0)
    return f"{wall:.0f} ms at the median, with {processor:.0f} ms of processor time"


@click.command(help=__doc__)
@click.argument("file", type=click.Path(exists=True, path_type=Path))
@click.option("--writers", type=click.IntRange(1), help="Use only the first so many.")
@click.option(
    "--pages", type=click.IntRange(1), default=10_000, show_default=True, help="For the timed scan."
)
def main(file: Path, writers: int | None, pages: int) -> None:
    read = [(book, [read_page(page) for page in book.pages]) for book in read_notebooks(file)[:writers]]
    for name, wanted in WORDS.items():
        click.echo(f"{name}: {summary(measure(read, wanted))}")
    click.echo(f"a page's lattice: {lattice_bytes(read):,.0f} bytes")
    click.echo(f"a scan of {pages:,} pages: {scan_times(read, pages)}")


if __name__ == "__main__":
    main()
