"""Libraries of distinct pages, made by distorting a notebook: python -m lab.bench.library FOLDER"""

import argparse
import gzip
import json
import multiprocessing
import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import cache, partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from inkd.demo.handwriting import write_page
from inkd.ink import Stroke, bounds, strokes_from_wire
from inkd.search import Entry, Index, index_page
from inkd.store import INDEX, PageInfo, Store, codec

SIZES = (100, 1_000, 10_000)
_READY = ".ready"
_WAVES = 3


class Word(NamedTuple):
    text: str
    strokes: list[Stroke]


Page = list[Word]


def ink_of(words: Sequence[Word]) -> list[Stroke]:
    return [stroke for word in words for stroke in word.strokes]


@cache
def originals(data: Path | None) -> list[Page]:
    """The pages of a NOTEBOOK.jsonl.gz, or else synthetic ones."""
    if data is None:
        return [_synthetic(seed) for seed in range(8)]
    with gzip.open(data, "rt", encoding="utf-8") as lines:
        return [
            [Word(w["text"], strokes_from_wire(page["strokes"][slice(*w["strokes"])])) for w in page["words"]]
            for page in map(json.loads, lines)
        ]


def page(data: Path | None, number: int) -> Page:
    """The library's page of that id. The whole has its own size and tilt, and each word its own shape."""
    random = np.random.default_rng(number)
    source = originals(data)[(number - 1) % len(originals(data))]
    placing = random.uniform(0.85, 1.15) * np.exp(1j * random.normal(0, 0.015))
    slant = random.normal(0, 0.08)
    return [Word(word.text, _distorted(word.strokes, placing, slant, random)) for word in source]


def pages(data: Path | None, count: int) -> Iterator[Page]:
    return (page(data, number) for number in range(1, count + 1))


def build(folder: Path, data: Path | None, sizes: Sequence[int] = SIZES) -> dict[int, Path]:
    """A data folder for each size, with its index. Those that exist are kept; each grows from the last."""
    built: dict[int, Path] = {}
    for size in sorted(sizes):
        target = folder / str(size)
        if not (target / _READY).exists():
            if built and not target.exists():
                shutil.copytree(built[max(built)], target, ignore=shutil.ignore_patterns(_READY))
            _fill(target, data, size)
            (target / _READY).touch()
        built[size] = target
    return built


def _fill(folder: Path, data: Path | None, size: int) -> None:
    """As an import would, but on all cores."""
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
    with (
        closing(Store(folder)) as store,
        closing(Index(folder / INDEX, store.strokes)) as index,
        multiprocessing.get_context("spawn").Pool() as pool,
    ):
        wanted = range(store.counter("page") + 1, size + 1)
        for info, ink, entry in pool.imap(partial(_processed, data), wanted, 4):
            index.put(info.page, info.revision, entry)
            with store.transaction() as transaction:
                transaction.put_page(info, info.strokes)
                transaction.insert_ink(info.page, 0, info.strokes, ink)
            if info.page % 100 == 0:
                print(f"{folder}: {info.page:,} of {size:,} pages", flush=True)
        with store.transaction() as transaction:
            transaction.mark_all_announced()


def _processed(data: Path | None, number: int) -> tuple[PageInfo, bytes, Entry]:
    strokes = ink_of(page(data, number))
    info = PageInfo(number, "default", strokes=len(strokes), revision=number)
    return info, codec.encode(strokes), index_page(strokes)


def _distorted(
    strokes: list[Stroke], placing: complex, slant: float, random: np.random.Generator
) -> list[Stroke]:
    box = bounds(strokes)
    middle = complex(box.x0 + box.x1, box.y0 + box.y1) / 2
    z = np.concatenate([stroke.x + 1j * stroke.y for stroke in strokes]) - middle
    z = z.real - (slant + random.normal(0, 0.05)) * z.imag + 1j * random.uniform(0.9, 1.1) * z.imag
    for _ in range(_WAVES):  # Each pushes the ink by about 0.1 mm, and changes over a letter or two.
        across, down, phase = random.normal(0, 0.7), random.normal(0, 0.7), random.uniform(0, 2 * np.pi)
        z = z + complex(*random.normal(0, 0.1, 2)) * np.sin(across * z.real + down * z.imag + phase)
    parts = np.split(
        ((z + middle) * placing).round(2), np.cumsum([len(stroke) for stroke in strokes[:-1]], dtype=int)
    )
    return [Stroke.of(part.real, part.imag) for part in parts]


def _synthetic(seed: int) -> Page:
    syllables = ["ba", "den", "gor", "hu", "lam", "mos", "pre", "sha", "van", "wel"]
    written = write_page(" ".join(map("".join, product(syllables, repeat=2))), seed=seed, joined=True)
    return [Word(word.text, [written.strokes[n] for n in word.strokes]) for word in written.words]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--data", type=Path, help="a NOTEBOOK.jsonl.gz; the default is synthetic handwriting")
    parser.add_argument("--sizes", type=int, nargs="+", default=SIZES)
    arguments = parser.parse_args()
    build(arguments.folder, arguments.data, arguments.sizes)


if __name__ == "__main__":
    main()
