"""Pen-up to `hit`: from writing the report into a FIFO until a subscriber has read the event.

The peer is a process that only copies the FIFO to a socket: the floor that Python and the machine set.
Watches are the notebook's first words. The notebook is then written again, stroke by stroke, waiting for
the capture after each, so that a late hit is timed in full and never credited to the next stroke.

With --typed the watches are the words' texts, and the pen goes on at its own pace, resting after every tenth
word. A hit is timed from its last pen-up. With --importing another process adds pages meanwhile.
"""

import argparse
import gzip
import json
import multiprocessing
import os
import select
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import cycle, islice, product
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import msgpack
import numpy as np

from inkd.client import Client
from inkd.demo.handwriting import write_page
from inkd.devices.simulate import pegasus_reports
from inkd.ink import Stroke, strokes_from_wire


class Word(NamedTuple):
    text: str
    strokes: list[Stroke]


Notebook = list[list[Word]]

_LAST_POINT_TO_PEN_UP_SECONDS = 0.01
_PATIENCE_SECONDS = 0.015
_STROKE_SECONDS, _REST_SECONDS = 0.2, 2.0


class Connection:
    """Bare MessagePack-RPC, so that no client library is in the measurement."""

    def __init__(self, stream: socket.socket) -> None:
        self._stream, self._unpacker = stream, msgpack.Unpacker()
        self._arrival: float | None = None

    def receive(self) -> list[Any]:
        while (message := next(self._unpacker, None)) is None:
            if not (data := self._stream.recv(1 << 16)):
                raise ConnectionError("inkd closed the connection")
            self._unpacker.feed(data)
        if message[0] == 2 and self._arrival is None:
            self._arrival = time.perf_counter()
        return list(message)

    def call(self, method: str, **parameters: object) -> Any:
        self._stream.sendall(msgpack.packb([0, 0, method, [parameters]]))
        while (message := self.receive())[0] != 1:
            pass
        if message[2]:
            raise RuntimeError(message[2])
        return message[3]

    def first_event(self, idle_pen: Path) -> float | None:
        """When the first event caused by the ink so far arrived, if there is one, however late it is."""
        self._arrival = None
        if select.select([self._stream], [], [], _PATIENCE_SECONDS)[0]:
            self.receive()
        # Like `sync` it waits for the capture, and so for this stroke's hits; but not for an import.
        self.call("page.new", device=f"pegasus:{idle_pen}")
        return self._arrival

    def events(self, seconds: float) -> Iterator[dict[str, Any]]:
        """Each as it arrives, for so long."""
        end = time.perf_counter() + seconds
        while select.select([self._stream], [], [], max(0, end - time.perf_counter()))[0]:
            yield self.receive()[2][0]
            yield from (message[2][0] for message in self._unpacker)


def ink_of(words: Iterable[Word]) -> list[Stroke]:
    return [stroke for word in words for stroke in word.strokes]


def wire(words: Iterable[Word]) -> list[dict[str, list[float]]]:
    return [stroke.to_wire() for stroke in ink_of(words)]


def real_notebook(path: Path) -> Notebook:
    with gzip.open(path, "rt", encoding="utf-8") as lines:
        records = [json.loads(line) for line in islice(lines, 8)]
    return [
        [Word(w["text"], strokes_from_wire(r["strokes"][slice(*w["strokes"])])) for w in r["words"]]
        for r in records
    ]


def synthetic_notebook() -> Notebook:
    syllables = ["ba", "den", "gor", "hu", "lam", "mos", "pre", "sha", "van", "wel"]
    text = " ".join(map("".join, product(syllables, repeat=2)))
    pages = [write_page(text, seed=seed, joined=True) for seed in range(4)]
    return [[Word(w.text, [page.strokes[n] for n in w.strokes]) for w in page.words] for page in pages]


@contextmanager
def running_inkd(folder: Path) -> Iterator[Connection]:
    path = folder / "inkd.sock"
    pens = [f"--device=pegasus:{folder / name}" for name in ("pen", "idle")]
    command = [sys.executable, "-m", "inkd.service", f"--data={folder}/data", f"--socket={path}", *pens]
    with subprocess.Popen(command) as daemon, socket.socket(socket.AF_UNIX) as stream:
        try:
            while stream.connect_ex(str(path)):
                if daemon.poll() is not None:
                    sys.exit("inkd did not start")
                time.sleep(0.05)
            yield Connection(stream)
        finally:
            daemon.terminate()


def relay(fifo: Path, stream: socket.socket) -> None:
    with fifo.open("rb", buffering=0) as pen:
        while pen.read(64):
            stream.sendall(b"!")


def add_pages(path: Path, notebook: Notebook, count: int) -> None:
    with Client(path) as client:
        for strokes in islice(cycle(map(wire, notebook)), count):
            client.call("page.add", strokes=strokes, notebook="imported")


def time_ink_hits(inkd: Connection, pen: BinaryIO, folder: Path, notebook: Notebook) -> Iterator[list[float]]:
    """Seconds for each pen-up that causes a hit, and for a relayed report right after it."""
    near, far = socket.socketpair()
    multiprocessing.Process(target=relay, args=(folder / "peer", far), daemon=True).start()
    with (folder / "peer").open("wb", buffering=0) as peer:
        for page in notebook * 10:
            inkd.call("page.new")
            for stroke in ink_of(page):
                *points, pen_up = pegasus_reports([stroke])
                pen.write(b"".join(points))
                time.sleep(_LAST_POINT_TO_PEN_UP_SECONDS)
                start = time.perf_counter()
                pen.write(pen_up)
                if (arrival := inkd.first_event(folder / "idle")) is not None:
                    relayed = time.perf_counter()
                    peer.write(pen_up)
                    near.recv(1)
                    yield [arrival - start, time.perf_counter() - relayed]


def time_typed_hits(inkd: Connection, pen: BinaryIO, notebook: Notebook) -> Iterator[list[float]]:
    """Seconds from the last stroke of each hit. It takes each stroke written for one stroke of the page."""
    for page in notebook:
        inkd.call("page.new")
        lifted: list[float] = []
        for number, word in enumerate(page, 1):
            for stroke in word.strokes:
                pen.write(b"".join(pegasus_reports([stroke])))
                lifted.append(time.perf_counter())
                rests = stroke is word.strokes[-1] and (number % 10 == 0 or word is page[-1])
                for hit in inkd.events(_REST_SECONDS if rests else _STROKE_SECONDS):
                    yield [time.perf_counter() - lifted[max(hit["strokes"])]]


def measure(notebook: Notebook, watches: int, samples: int, typed: bool, imports: int) -> list[list[float]]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for fifo in ("pen", "idle", "peer"):
            os.mkfifo(folder / fifo)
        with running_inkd(folder) as inkd, (folder / "pen").open("wb", buffering=0) as pen:
            for page in notebook:
                inkd.call("page.add", strokes=wire(page))
            words = [word for page in notebook for word in page if sum(map(len, word.strokes)) >= 40]
            for number, word in enumerate(words[:watches]):
                query = {"text": word.text} if typed else {"ink": wire([word])}
                inkd.call("watch.add", name=str(number), **query)
            inkd.call("sync")
            inkd.call("subscribe", topics=["hit"])
            importer = multiprocessing.Process(
                target=add_pages, args=(folder / "inkd.sock", notebook, imports)
            )
            importer.start()
            hits = (
                time_typed_hits(inkd, pen, notebook) if typed else time_ink_hits(inkd, pen, folder, notebook)
            )
            times = list(islice(hits, samples))
            importer.terminate()
            status = inkd.call("status")
            print("At the end:", *(f"{key}={status[key]}" for key in ("pages", "unprocessed", "dropped")))
            return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="a NOTEBOOK.jsonl.gz; the default is synthetic handwriting")
    parser.add_argument("--watches", type=int, default=100)
    parser.add_argument("--samples", type=int, default=300, help="how many hits to time")
    parser.add_argument("--typed", action="store_true", help="time typed watches")
    parser.add_argument("--importing", type=int, default=0, metavar="PAGES", help="add so many meanwhile")
    arguments = parser.parse_args()
    notebook = real_notebook(arguments.data) if arguments.data else synthetic_notebook()
    times = measure(notebook, arguments.watches, arguments.samples, arguments.typed, arguments.importing)
    if not times:
        sys.exit("no watch fired")
    print(f"Pen-up to hit with {arguments.watches} watches, {len(times)} hits, in ms")
    print(f"{'':14}{'p50':>9}{'p99':>9}{'max':>9}")
    rows = list(1000 * np.percentile(times, [50, 99, 100], axis=0).T)
    if not arguments.typed:
        rows.append(rows[0] / rows[1])
    for name, row in zip(("inkd", "bare relay", "ratio"), rows, strict=False):
        print(f"{name:14}" + "".join(f"{value:9.2f}" for value in row))


if __name__ == "__main__":
    main()
