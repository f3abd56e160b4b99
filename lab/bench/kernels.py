"""The kernel beside sassy, edlib, parasail and PyOpal, on one core and on Freeman codes.

python -m lab.bench.kernels [--data NOTEBOOK.jsonl.gz]
"""

import os
import random
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from unittest.mock import patch

import click
import edlib
import numpy as np
import parasail
import pyopal
import sassy
from numpy.typing import NDArray
from rich import box
from rich.console import Console
from rich.table import Table
from scoring_matrices.lib import ScoringMatrix

from inkd.demo.handwriting import write_page
from inkd.formats import read_pages
from inkd.search import kernel
from inkd.search.freeman import SQUARE, freeman_codes

Symbols = NDArray[np.uint8]

LETTERS = "ABCDEFGHI"
LENGTHS = (128, 256, 512)
ERROR_RATE = 0.4
GAP_COST = 2
QUERIES = 3
REPEATS = 5
# The fastest peer, but with these gap costs it sometimes misses the best alignment.
INEXACT_PEER = "parasail striped"
WORDS = "the quick brown fox jumps over a lazy dog while five boxing wizards write notes on paper".split()  # noqa: SIM905
KERNELS = [name for name in kernel.supported_kernels() if name != "scalar"] or ["scalar"]
DATA = click.option("--data", type=click.Path(exists=True, path_type=Path), help="Real ink; else synthetic.")


class Corpus:
    """The same pages in the form that each library wants, made before any clock starts."""

    def __init__(self, pages: Sequence[Symbols]) -> None:
        self.text = np.concatenate(pages)
        stops = np.cumsum([len(page) for page in pages])
        self.spans = np.column_stack([np.r_[0, stops[:-1]], stops])
        self.strings = [spelled(page) for page in pages]
        self.bytes = [string.encode() for string in self.strings]
        self.database = pyopal.Database(self.strings, alphabet=pyopal.Alphabet(LETTERS))

    @classmethod
    def of(cls, data: Path | None) -> "Corpus":
        if data:
            inks = [page.strokes for page in read_pages(data)]
        else:
            texts = [" ".join(random.Random(seed).choices(WORDS, k=100)) for seed in range(32)]
            inks = [write_page(text, seed=seed).strokes for seed, text in enumerate(texts)]
        return cls([codes for strokes in inks if len(codes := freeman_codes(strokes, SQUARE))])

    def queries(self, length: int, count: int = QUERIES) -> list[Symbols]:
        starts = np.random.default_rng(length).integers(len(self.text) - length, size=count)
        return [self.text[start : start + length] for start in starts]

    def best_by_page(self, matches: kernel.Matches) -> dict[int, int]:
        return dict(zip(matches.span[::-1].tolist(), matches.cost[::-1].tolist(), strict=True))


def spelled(symbols: Symbols) -> str:
    return (symbols + ord(LETTERS[0])).tobytes().decode()


def turn_costs() -> NDArray[np.int64]:
    """0 to 4 by the distance between two codes, taken round a circle."""
    apart = np.abs(np.subtract.outer(np.arange(len(LETTERS)), np.arange(len(LETTERS))))
    return np.asarray(np.minimum(apart, len(LETTERS) - apart))


def edit_costs() -> kernel.Costs:
    return kernel.Costs.edit(turn_costs(), GAP_COST, GAP_COST)


def warp_costs() -> kernel.Costs:
    return kernel.Costs.warp(4 * turn_costs(), stretch=2)


def seconds(work: Callable[[], object]) -> float:
    """The best of a few runs in this thread's CPU time, which other programs disturb least."""
    times = []
    for _ in range(REPEATS):
        began = time.thread_time()
        work()
        times.append(time.thread_time() - began)
    return min(times)


def each_kernel() -> Iterator[str]:
    for name in KERNELS:
        with patch.dict(os.environ, INKD_KERNEL=name):
            yield name


# A contender returns the best cost on each page that has one within max_cost.
Contender = Callable[[Corpus, Symbols, int], dict[int, int]]


def within(costs: Sequence[int], max_cost: int) -> dict[int, int]:
    return {page: cost for page, cost in enumerate(costs) if 0 <= cost <= max_cost}


def our_unit(corpus: Corpus, query: Symbols, max_cost: int) -> dict[int, int]:
    return corpus.best_by_page(kernel.unit_scan(query, corpus.text, corpus.spans, max_cost))


def by_sassy(corpus: Corpus, query: Symbols, max_cost: int) -> dict[int, int]:
    search = partial(sassy.Searcher("ascii", rc=False).search, spelled(query).encode())
    best = [min((match.cost for match in search(page, max_cost)), default=-1) for page in corpus.bytes]
    return within(best, max_cost)


def by_edlib(corpus: Corpus, query: Symbols, max_cost: int) -> dict[int, int]:
    align = partial(edlib.align, spelled(query).encode(), mode="HW", k=max_cost)
    return within([align(page)["editDistance"] for page in corpus.bytes], max_cost)


def our_weighted(corpus: Corpus, query: Symbols, max_cost: int) -> dict[int, int]:
    costs = edit_costs()
    return corpus.best_by_page(kernel.weighted_scan(query, corpus.text, corpus.spans, costs, max_cost))


def by_parasail(method: str, corpus: Corpus, query: Symbols, max_cost: int) -> dict[int, int]:
    matrix = parasail.matrix_create(LETTERS, 0, 0)
    for (row, column), cost in np.ndenumerate(turn_costs()):
        matrix.set_value(row, column, -int(cost))
    profile = parasail.profile_create_16(spelled(query), matrix)
    align = partial(getattr(parasail, f"sg_dx_{method}_profile_16"), profile)
    return within([-align(page, GAP_COST, GAP_COST).score for page in corpus.strings], max_cost)


def by_pyopal(corpus: Corpus, query: Symbols, max_cost: int) -> dict[int, int]:
    matrix = ScoringMatrix((-turn_costs()).tolist(), alphabet=LETTERS)
    aligner = pyopal.Aligner(matrix, gap_open=GAP_COST, gap_extend=GAP_COST)
    results = aligner.align(spelled(query), corpus.database, algorithm="hw")
    return within([-result.score for result in results], max_cost)


def agrees(name: str, theirs: dict[int, int], ours: dict[int, int]) -> bool:
    if name == INEXACT_PEER:
        return all(page in ours and ours[page] <= cost for page, cost in theirs.items())
    return theirs == ours


def race(corpus: Corpus, ours: Contender, peers: dict[str, Contender], length: int, gap: int) -> list[str]:
    """One row of a table. Stops the benchmark if any two contenders disagree."""
    max_cost = int(ERROR_RATE * length * gap)
    queries = corpus.queries(length)
    answers = [ours(corpus, query, max_cost) for query in queries]

    def rate(name: str, contender: Contender) -> float:
        def check() -> None:
            for query, answer in zip(queries, answers, strict=True):
                if not agrees(name, contender(corpus, query, max_cost), answer):
                    raise click.ClickException(f"{name} disagrees with the kernel at m = {length}")

        return len(queries) * len(corpus.text) * length / seconds(check) / 1e9

    theirs = [rate(name, peer) for name, peer in peers.items()]
    row = [str(length), *(f"{peer:.1f}" for peer in theirs)]
    for name in each_kernel():
        own = rate(name, ours)
        row.append(f"{own:.0f} ({', '.join(f'{own / peer:.1f}x' for peer in theirs)})")
    return row


def race_table(title: str, corpus: Corpus, ours: Contender, peers: dict[str, Contender], gap: int) -> Table:
    table = Table("m", *peers, *KERNELS, title=f"{title}: G cells/s (times each peer)", box=box.MARKDOWN)
    for length in LENGTHS:
        table.add_row(*race(corpus, ours, peers, length, gap))
    return table


def stroke_ms(corpus: Corpus, bank: kernel.UnitBank | kernel.WeightedBank, *shape: int) -> float:
    watches, length, stroke = shape
    for query in corpus.queries(length, watches):
        bank.add(query, length // 4)
    strokes = corpus.text[: 50 * stroke].reshape(-1, stroke)
    return 1e3 * seconds(lambda: [(bank.feed(symbols), bank.peek()) for symbols in strokes]) / len(strokes)


def workload_table(corpus: Corpus) -> Table:
    """What the daemon asks of the kernel. No peer does these."""
    warp = warp_costs()
    text = np.tile(corpus.text, 16)
    spans = np.concatenate([corpus.spans + copy * len(corpus.text) for copy in range(16)])
    queries = corpus.queries(80)

    def warp_rate() -> float:
        took = seconds(
            lambda: [kernel.weighted_scan(query, text, spans, warp, 254, 300) for query in queries]
        )
        return len(queries) * len(text) * 80 / took / 1e9

    workloads: dict[str, Callable[[], float]] = {
        "warp, m = 80, best 300, pages x 16: G cells/s": warp_rate,
        "1,000 warp watches, m = 80, 100 symbols: ms": lambda: stroke_ms(
            corpus, kernel.WeightedBank(warp), 1000, 80, 100
        ),
        "100 unit watches, m = 250, 300 symbols: ms": lambda: stroke_ms(
            corpus, kernel.UnitBank(), 100, 250, 300
        ),
    }
    table = Table("workload", *KERNELS, box=box.MARKDOWN)
    for title, measure in workloads.items():
        table.add_row(title, *(f"{measure():.3g}" for _ in each_kernel()))
    return table


@click.command(help=__doc__)
@DATA
def main(data: Path | None) -> None:
    corpus = Corpus.of(data)
    console = Console(width=120)
    console.print(
        f"{data.name if data else 'Synthetic ink'}: {len(corpus.spans)} pages, {len(corpus.text):,} codes"
    )
    console.print(race_table("Unit cost", corpus, our_unit, {"sassy": by_sassy, "edlib": by_edlib}, 1))
    weighted_peers: dict[str, Contender] = {
        "parasail scan": partial(by_parasail, "scan"),
        INEXACT_PEER: partial(by_parasail, "striped"),
        "PyOpal": by_pyopal,
    }
    console.print(race_table("Weighted", corpus, our_weighted, weighted_peers, GAP_COST))
    console.print(f"All agree on each page's best cost, except that {INEXACT_PEER} may give a higher one.")
    console.print(workload_table(corpus))


if __name__ == "__main__":
    main()
