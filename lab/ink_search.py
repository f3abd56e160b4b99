"""Measures search by ink, and watches beside it, on labelled notebooks."""

import tempfile
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import click

from inkd.search import Entry, Hit, Index, Query, Watches, index_page
from inkd.search.index import DEFAULT_THRESHOLDS
from lab.notebooks import MOST_HITS, Notebook, Tally, pooled, read_notebooks


@contextmanager
def indexed(notebook: Notebook, entries: Iterable[Entry] | None = None) -> Iterator[Index]:
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Index(Path(folder), notebook.pages.__getitem__)) as index,
    ):
        for page, entry in enumerate(entries or map(index_page, notebook.pages)):
            index.put(page, 0, entry)
        yield index


def measure_search(
    notebooks: Sequence[Notebook], method: str, grid: float | None = None, most: int = 300
) -> Tally:
    tally = Tally()
    for notebook in notebooks:
        with indexed(notebook) as index:
            for word in notebook.queries(most):
                hits = index.search(Query(notebook.ink(word), method, 0, grid), None, MOST_HITS)
                tally.add(notebook, word.text, hits, word)
    return tally


def measure_watches(notebooks: Sequence[Notebook], method: str, *, blank: bool) -> Tally:
    """Sets every query as a watch, on a `blank` library or on the notebook, and then writes the notebook."""
    tally = Tally()
    for notebook in notebooks:
        queries = notebook.queries()
        hits: dict[int, list[Hit]] = defaultdict(list)
        with indexed(Notebook() if blank else notebook) as index:
            watches = Watches(index)
            for number, word in enumerate(queries):
                watches.add(number, Query(notebook.ink(word), method))
            for page, strokes in enumerate(notebook.pages):
                for number, hit in watches.feed(page, strokes, 0):
                    hits[number].append(hit)
        for number, word in enumerate(queries):
            tally.add(notebook, word.text, hits[number], word)
    return tally


@click.command(help=__doc__)
@click.argument("files", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--method", default="auto", show_default=True)
@click.option("--watches/--no-watches", default=True, show_default=True)
@click.option("--pooled", "pool", is_flag=True, help="Put all writers' pages in one notebook.")
def main(files: Sequence[Path], method: str, watches: bool, pool: bool) -> None:
    for path in files:
        notebooks = [pooled(read_notebooks(path))] if pool else read_notebooks(path)
        start = time.process_time()
        tally = measure_search(notebooks, method)
        milliseconds = 1000 * (time.process_time() - start) / len(tally.average_precisions)
        best, threshold = tally.best_f1()
        default = tally.f1(DEFAULT_THRESHOLDS[method])
        line = (
            f"{path.name}: map {tally.mean_average_precision:.3f}, best F1 {best:.3f} at {threshold:.2f}, "
            f"default F1 {default:.3f}, {milliseconds:.0f} ms a query"
        )
        if watches:
            blank, filled = (measure_watches(notebooks, method, blank=blank).f1(0) for blank in (True, False))
            line += f"; watches' F1 {blank:.3f} set on a blank library, {filled:.3f} on a filled one"
        click.echo(line)


if __name__ == "__main__":
    main()
