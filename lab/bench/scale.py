"""Search through the socket in libraries of growing size, beside edlib, and what it finds there.

python -m lab.bench.scale FOLDER [--data NOTEBOOK.jsonl.gz] [--sizes N ...]
"""

import argparse
import random
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import fmean, median
from typing import Any

from inkd.client import Client
from lab.bench import library
from lab.bench.daemon import running
from lab.bench.library import Word
from lab.bench.scale_peer import cached_codes, edlib_seconds
from lab.bench.scale_quality import Labels, quality_rows

_REPEATS = 3
_UNSEEN = 1_000_000
"""No library has a page with so high a number, so these queries are in none."""


def queries(data: Path | None, count: int) -> list[Word]:
    """Words of four letters or more, drawn at random and distorted afresh."""
    pages = (library.page(data, _UNSEEN + number) for number in range(len(library.originals(data))))
    words = [word for page in pages for word in page if len(word.text) >= 4 and word.text.isalpha()]
    random.Random(0).shuffle(words)
    return words[:count]


def seconds_of(search: Callable[[], object]) -> float:
    def once() -> float:
        start = time.perf_counter()
        search()
        return time.perf_counter() - start

    return median(once() for _ in range(_REPEATS))


def speed_rows(folder: Path, size: int, words: Sequence[Word]) -> dict[str, str]:
    """The contenders take turns at each word, so a busy machine slows them alike."""
    codes = cached_codes(folder, size, folder.with_name("freeman.codes"))
    seconds: dict[str, list[float]] = {"edlib": [], "ink": [], "typed": []}
    with running(folder) as daemon, Client(daemon.socket) as client:
        client.sync()
        for word in words:
            ink: list[Any] = [stroke.to_wire() for stroke in word.strokes]
            seconds["edlib"].append(edlib_seconds(word.strokes, codes, size))
            seconds["ink"].append(seconds_of(partial(client.search, ink=ink)))
            seconds["typed"].append(seconds_of(partial(client.search, text=word.text)))
    rows = {
        f"{name}: mean / median / slowest ms": " / ".join(
            f"{1000 * of(times):,.0f}" for of in (fmean, median, max)
        )
        for name, times in seconds.items()
    }
    return rows | {
        f"edlib / {name}": f"{sum(seconds['edlib']) / sum(seconds[name]):.1f}" for name in ("ink", "typed")
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--data", type=Path, help="a NOTEBOOK.jsonl.gz; the default is synthetic handwriting")
    parser.add_argument("--sizes", type=int, nargs="+", default=library.SIZES)
    parser.add_argument("--timed", type=int, default=12, help="how many words to time")
    parser.add_argument("--judged", type=int, default=50, help="how many words' hits to judge")
    arguments = parser.parse_args()
    words = queries(arguments.data, max(arguments.timed, arguments.judged))
    columns: dict[int, dict[str, str]] = {}
    for size, folder in library.build(arguments.folder, arguments.data, arguments.sizes).items():
        columns[size] = speed_rows(folder, size, words[: arguments.timed]) if arguments.timed else {}
        if arguments.judged:
            columns[size] |= quality_rows(folder, Labels(arguments.data, size), words[: arguments.judged])
    print(f"| Pages | {' | '.join(f'{size:,}' for size in columns)} |\n{'|---' * (len(columns) + 1)}|")
    for row in dict.fromkeys(row for column in columns.values() for row in column):
        print(f"| {row} | {' | '.join(column.get(row, '') for column in columns.values())} |")


if __name__ == "__main__":
    main()
