"""Repeats Lopresti's experiment: 200 titles are written twice, and each second copy seeks its first.

A title is one to four of a writer's words, set in a row. Its two copies never share an instance of a word.
"""

import random
import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

import click
import numpy as np

from inkd.ink import Stroke, bounds
from inkd.search import Query
from lab.ink_search import indexed
from lab.notebooks import Notebook, read_notebooks

TITLES, WRITERS, PLACES = 200, 4, 5
_MOST_WORDS = 4
_SPACE_MM = 3

Ink = list[Stroke]


def in_a_row(words: Iterable[Ink]) -> Ink:
    row, left = [], 0.0
    for word in words:
        box = bounds(word)
        row += [Stroke.of(s.x - box.x0 + left, s.y - (box.y0 + box.y1) / 2) for s in word]
        left += box.width + _SPACE_MM
    return row


def titles(notebook: Notebook) -> tuple[Notebook, list[Ink]]:
    """The first copies, a page each, and the second."""
    instances = defaultdict(list)
    for word in notebook.words:
        if word.text.isalpha() and any(stroke.box.height for stroke in notebook.ink(word)):
            instances[word.text].append(notebook.ink(word))
    repeated = [text for text, inks in instances.items() if len(inks) > 1]
    if len(repeated) ** _MOST_WORDS < TITLES:
        raise click.ClickException(
            f"a writer repeats only {len(repeated)} words, too few for {TITLES} titles"
        )
    rng, chosen = random.Random(0), set[tuple[str, ...]]()
    while len(chosen) < TITLES:
        chosen.add(tuple(rng.choices(repeated, k=rng.randint(1, _MOST_WORDS))))
    first, second = (
        [in_a_row(rng.choice(instances[text][copy::2]) for text in title) for title in sorted(chosen)]
        for copy in (0, 1)
    )
    return Notebook(first), second


@click.command(help=__doc__)
@click.argument("files", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--method", "methods", multiple=True, default=("elastic", "vq"), show_default=True)
def main(files: Sequence[Path], methods: Sequence[str]) -> None:
    for path in files:
        trials = defaultdict(list)
        for stored, queries in map(titles, read_notebooks(path)[:WRITERS]):
            with indexed(stored) as index:
                for method in methods:
                    for title, ink in enumerate(queries):
                        start = time.process_time()
                        found = [hit.page for hit in index.search(Query(ink, method, 0), None, PLACES)]
                        trials[method].append(
                            (found[:1] == [title], title in found, time.process_time() - start)
                        )
        for method, rows in trials.items():
            first, shown, seconds = np.array(rows).T
            click.echo(
                f"{path.name} {method}: {first.mean():.1%} first, {shown.mean():.1%} in the first {PLACES}, "
                f"{1000 * np.median(seconds):.1f} ms a query"
            )


if __name__ == "__main__":
    main()
