"""Pen-up to `hit`: from writing the report into a FIFO until a subscriber has read the event.

The peer is a process that only copies the FIFO to a socket: the floor that Python and the machine set.
Watches are the notebook's first words. The pen then writes other distortions of their pages, stroke by
stroke, waiting for the capture after each, so that a late hit is timed in full and not credited to the next.

With --typed the watches are the words' texts, and the pen goes on at its own pace, resting after every tenth
word. A hit is timed from its last pen-up. With --importing and --searching other processes keep inkd busy.
"""

import argparse
import multiprocessing
import os
import select
import shutil
import socket
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import count, cycle, islice
from pathlib import Path
from typing import BinaryIO

import numpy as np

from inkd.devices.simulate import pegasus_reports
from lab.bench import daemon, library
from lab.bench.connection import Connection
from lab.bench.library import Page, Word, ink_of

_LAST_POINT_TO_PEN_UP_SECONDS = 0.01
_PATIENCE_SECONDS = 0.015
_STROKE_SECONDS, _REST_SECONDS = 0.2, 2.0
_FEWEST_POINTS = 40
_FIRST_PAGES = 8
_UNSEEN_ROUND = 100_000
"""No library holds the distortions from this round of the notebook on."""


def wire(words: list[Word]) -> list[dict[str, list[float]]]:
    return [stroke.to_wire() for stroke in ink_of(words)]


def first_words(data: Path | None, wanted: int) -> list[tuple[int, Word]]:
    """Each with the number of its page."""
    words = ((number, word) for number in count(1) for word in library.page(data, number))
    return list(islice((each for each in words if sum(map(len, each[1].strokes)) >= _FEWEST_POINTS), wanted))


def written_anew(data: Path | None, pages: int) -> Iterator[Page]:
    """The first pages over and over, never twice the same."""
    for turn in count(_UNSEEN_ROUND):
        for number in range(1, pages + 1):
            yield library.page(data, turn * len(library.originals(data)) + number)


def relay(fifo: Path, stream: socket.socket) -> None:
    with fifo.open("rb", buffering=0) as pen:
        while pen.read(64):
            stream.sendall(b"!")


def add_pages(inkd: Connection, data: Path | None, pages: int) -> Iterator[object]:
    for page in library.pages(data, pages):
        yield inkd.call("page.add", strokes=wire(page), notebook="imported")


def search(inkd: Connection, data: Path | None) -> Iterator[object]:
    for _, word in cycle(first_words(data, 50)):
        yield inkd.call("search", ink=wire([word]))
        if word.text.isalpha():
            yield inkd.call("search", text=word.text)


@contextmanager
def meanwhile(name: str, path: Path, requests: Callable[[Connection], Iterable[object]]) -> Iterator[None]:
    """Another process makes the requests, one after the other."""
    answered = multiprocessing.Value("i")

    def run() -> None:
        for _ in requests(Connection(path)):
            answered.value += 1

    process = multiprocessing.get_context("fork").Process(target=run, daemon=True)
    process.start()
    yield
    if process.exitcode:
        sys.exit(f"the {name} failed")
    if answered.value:
        print(f"Meanwhile: {answered.value:,} {name}")
    process.terminate()


def first_event(inkd: Connection, idle_pen: Path) -> float | None:
    """When the first event caused by the ink so far arrived, if there is one, however late it is."""
    inkd.first_arrival = None
    if select.select([inkd], [], [], _PATIENCE_SECONDS)[0]:
        inkd.receive()
    # Like `sync` it waits for the capture, and so for this stroke's hits; but not for an import.
    inkd.call("page.new", device=f"pegasus:{idle_pen}")
    return inkd.first_arrival


def time_ink_hits(
    inkd: Connection, pen: BinaryIO, folder: Path, pages: Iterable[Page]
) -> Iterator[list[float]]:
    """Seconds for each pen-up that causes a hit, and for a relayed report right after it."""
    near, far = socket.socketpair()
    multiprocessing.Process(target=relay, args=(folder / "peer", far), daemon=True).start()
    with (folder / "peer").open("wb", buffering=0) as peer:
        for page in pages:
            inkd.call("page.new")
            for stroke in ink_of(page):
                *points, pen_up = pegasus_reports([stroke])
                pen.write(b"".join(points))
                time.sleep(_LAST_POINT_TO_PEN_UP_SECONDS)
                start = time.perf_counter()
                pen.write(pen_up)
                if (arrival := first_event(inkd, folder / "idle")) is not None:
                    relayed = time.perf_counter()
                    peer.write(pen_up)
                    near.recv(1)
                    yield [arrival - start, time.perf_counter() - relayed]


def time_typed_hits(inkd: Connection, pen: BinaryIO, pages: Iterable[Page]) -> Iterator[list[float]]:
    """Seconds from the last stroke of each hit. It takes each stroke written for one stroke of the page."""
    for page in pages:
        inkd.call("page.new")
        lifted: list[float] = []
        for number, word in enumerate(page, 1):
            for stroke in word.strokes:
                pen.write(b"".join(pegasus_reports([stroke])))
                lifted.append(time.perf_counter())
                rests = stroke is word.strokes[-1] and (number % 10 == 0 or word is page[-1])
                for hit in inkd.events(_REST_SECONDS if rests else _STROKE_SECONDS):
                    yield [time.perf_counter() - lifted[max(hit["strokes"])]]


@contextmanager
def timed(what: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    print(f"{what}: {time.perf_counter() - start:.1f} s", flush=True)


def add_watches(folder: Path, words: list[tuple[int, Word]], options: argparse.Namespace) -> None:
    with daemon.running(folder) as running, closing(Connection(running.socket)) as inkd:
        for page in library.pages(options.data, 0 if options.library else _FIRST_PAGES):
            inkd.call("page.add", strokes=wire(page))
        inkd.call("sync")
        with timed(f"Adding {len(words):,} watches to {inkd.call('status')['pages']:,} pages"):
            for number, (_, word) in enumerate(words):
                query = {"text": word.text} if options.typed else {"ink": wire([word])}
                inkd.call("watch.add", name=str(number), **query)


def measure(folder: Path, options: argparse.Namespace) -> list[list[float]]:
    data, words = options.data, first_words(options.data, options.watches)
    if options.library:
        shutil.copytree(options.library, folder / "data")
    add_watches(folder / "data", words, options)
    for fifo in ("pen", "idle", "peer"):
        os.mkfifo(folder / fifo)
    with (
        daemon.running(folder / "data", [f"pegasus:{folder / name}" for name in ("pen", "idle")]) as running,
        closing(Connection(running.socket)) as inkd,
        (folder / "pen").open("wb", buffering=0) as pen,
    ):
        with timed("Starting again with them"):
            inkd.call("sync")
        inkd.call("subscribe", topics=["hit"])
        pages = islice(written_anew(data, words[-1][0]), options.samples)
        hits = time_typed_hits(inkd, pen, pages) if options.typed else time_ink_hits(inkd, pen, folder, pages)
        with (
            meanwhile("pages added", running.socket, lambda own: add_pages(own, data, options.importing)),
            meanwhile("searches", running.socket, lambda own: search(own, data) if options.searching else ()),
        ):
            times = list(islice(hits, options.samples))
        status = inkd.call("status")
        print("At the end:", *(f"{key}={status[key]}" for key in ("pages", "unprocessed", "dropped")))
        return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="a NOTEBOOK.jsonl.gz; the default is synthetic handwriting")
    parser.add_argument("--library", type=Path, help="start on a copy of this data folder, not on 8 pages")
    parser.add_argument("--watches", type=int, default=100)
    parser.add_argument("--samples", type=int, default=500, help="how many hits to time")
    parser.add_argument("--typed", action="store_true", help="time typed watches")
    parser.add_argument("--importing", type=int, default=0, metavar="PAGES", help="add so many meanwhile")
    parser.add_argument("--searching", action="store_true", help="search by ink and text without a pause")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        times = measure(Path(folder), options)
    if not times:
        sys.exit("no watch fired")
    print(f"Pen-up to hit with {options.watches} watches, {len(times)} hits, in ms")
    print(f"{'':14}{'p50':>9}{'p90':>9}{'p99':>9}{'max':>9}")
    rows = list(1000 * np.percentile(times, [50, 90, 99, 100], axis=0).T)
    if not options.typed:
        rows.append(rows[0] / rows[1])
    for name, row in zip(("inkd", "bare relay", "ratio"), rows, strict=False):
        print(f"{name:14}" + "".join(f"{value:9.2f}" for value in row))


if __name__ == "__main__":
    main()
