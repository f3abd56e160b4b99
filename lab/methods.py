"""Prints the table of every method's accuracy and time on each file of labelled notebooks."""

import random
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

import click

from inkd.search import Index, Query, QueryError
from inkd.search.methods import METHODS
from lab.ink_search import indexed
from lab.notebooks import MOST_HITS, Notebook, Tally, Word, read_notebooks

ROWS = (*METHODS, "typed")
_TYPED_QUERIES = 50


@dataclass
class Cell:
    """One method on one file."""

    row: str
    tally: Tally = field(default_factory=Tally)
    seconds: list[float] = field(default_factory=list)

    def measure(self, notebook: Notebook, index: Index) -> None:
        if self.row == "typed":
            notebook = _caseless(notebook)
        for query, text, word in self._trials(notebook):
            start = time.process_time()
            try:
                hits = index.search(query, None, MOST_HITS)
                self.seconds.append(time.process_time() - start)
            except QueryError:
                hits = []
            self.tally.add(notebook, text, hits, word)

    def __str__(self) -> str:
        if not self.tally.scores:
            return "none"
        default = self.tally.f1(METHODS.get(self.row, METHODS["auto"]).threshold)
        accuracy = f"{self.tally.mean_average_precision:.3f} / {self.tally.best_f1()[0]:.2f} / {default:.2f}"
        return f"{accuracy}, {1000 * median(self.seconds):.0f} ms"

    def _trials(self, notebook: Notebook) -> Iterator[tuple[Query, str, Word | None]]:
        if self.row != "typed":
            for word in notebook.queries():
                yield Query(notebook.ink(word), self.row, 0), word.text, word
            return
        texts = sorted(
            {w.bare for w in notebook.words if w.bare.isalpha() and (len(w.bare) >= 4 or w.is_query)}
        )
        for text in random.Random(0).sample(texts, min(_TYPED_QUERIES, len(texts))):
            yield Query(text=text, threshold=0), text, None


def _caseless(notebook: Notebook) -> Notebook:
    folded = Notebook()
    for page, strokes in enumerate(notebook.pages):
        folded.add(
            strokes, [(w.text.casefold(), w.strokes, w.is_query) for w in notebook.words if w.page == page]
        )
    return folded


@click.command(help=__doc__)
@click.argument("files", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option(
    "--method", "rows", multiple=True, type=click.Choice(ROWS), default=ROWS, help="Only these rows."
)
def main(files: Sequence[Path], rows: Sequence[str]) -> None:
    table = defaultdict(list)
    for path in files:
        cells = [Cell(row) for row in rows]
        for notebook in read_notebooks(path):
            with indexed(notebook) as index:
                for cell in cells:
                    cell.measure(notebook, index)
        for cell in cells:
            table[cell.row].append(str(cell))
    click.echo(f"| Method | {' | '.join(path.name.partition('.')[0].title() for path in files)} |")
    click.echo("|---" * (len(files) + 1) + "|")
    for row, texts in table.items():
        click.echo(f"| {row if row == 'typed' else f'`{row}`'} | {' | '.join(texts)} |")


if __name__ == "__main__":
    main()
