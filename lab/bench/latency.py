"""Pen-up to `hit`: from writing the report into a FIFO until a subscriber has read the event.

The peer is a process that only copies the FIFO to a socket: the floor that Python and the machine set.
Watches are the notebook's first words. The notebook is then written again, stroke by stroke, with a `sync`
after each, so that a late hit is timed in full and never credited to the next stroke.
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
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice, product
from pathlib import Path
from typing import Any

import msgpack
import numpy as np

from inkd.demo.handwriting import write_page
from inkd.devices.simulate import pegasus_reports
from inkd.ink import Stroke, strokes_from_wire

# Each page is its words, and each word its strokes.
Notebook = list[list[list[Stroke]]]

_LAST_POINT_TO_PEN_UP_SECONDS = 0.01
_PATIENCE_SECONDS = 0.015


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

    def first_event(self) -> float | None:
        """When the first event caused by the ink so far arrived, if there is one, however late it is."""
        self._arrival = None
        if select.select([self._stream], [], [], _PATIENCE_SECONDS)[0]:
            self.receive()
        # Everything that this stroke causes comes before the reply.
        self.call("sync")
        return self._arrival


def real_notebook(path: Path) -> Notebook:
    with gzip.open(path, "rt", encoding="utf-8") as lines:
        records = [json.loads(line) for line in islice(lines, 8)]
    return [[strokes_from_wire(r["strokes"][slice(*w["strokes"])]) for w in r["words"]] for r in records]


def synthetic_notebook() -> Notebook:
    syllables = ["ba", "den", "gor", "hu", "lam", "mos", "pre", "sha", "van", "wel"]
    text = " ".join(map("".join, product(syllables, repeat=2)))
    pages = [write_page(text, seed=seed, joined=True) for seed in range(4)]
    return [[[page.strokes[n] for n in word.strokes] for word in page.words] for page in pages]


@contextmanager
def running_inkd(folder: Path, fifo: Path) -> Iterator[Connection]:
    path = folder / "inkd.sock"
    arguments = [f"--data={folder}/data", f"--socket={path}", f"--device=pegasus:{fifo}"]
    command = [sys.executable, "-m", "inkd.service", *arguments]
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


def measure(notebook: Notebook, watches: int, samples: int) -> dict[str, list[float]]:
    """Milliseconds for each pen-up that caused a hit, and for a relayed report right after it."""
    times: dict[str, list[float]] = {"inkd": [], "relay": []}
    with tempfile.TemporaryDirectory() as name:
        fifo, peer_fifo = Path(name, "pen"), Path(name, "peer")
        os.mkfifo(fifo)
        os.mkfifo(peer_fifo)
        near, far = socket.socketpair()
        multiprocessing.Process(target=relay, args=(peer_fifo, far), daemon=True).start()
        with (
            running_inkd(Path(name), fifo) as inkd,
            fifo.open("wb", buffering=0) as pen,
            peer_fifo.open("wb", buffering=0) as peer,
        ):
            for page in notebook:
                inkd.call("page.add", strokes=[stroke.to_wire() for word in page for stroke in word])
            inkd.call("sync")
            words = [word for page in notebook for word in page if sum(map(len, word)) >= 40]
            for number, word in enumerate(words[:watches]):
                inkd.call("watch.add", name=str(number), ink=[stroke.to_wire() for stroke in word])
            inkd.call("subscribe", topics=["hit"])
            for page in notebook * 10:
                inkd.call("page.new")
                for stroke in (stroke for word in page for stroke in word):
                    *points, pen_up = pegasus_reports([stroke])
                    pen.write(b"".join(points))
                    time.sleep(_LAST_POINT_TO_PEN_UP_SECONDS)
                    start = time.perf_counter()
                    pen.write(pen_up)
                    if (arrival := inkd.first_event()) is None:
                        continue
                    times["inkd"].append(1000 * (arrival - start))
                    start = time.perf_counter()
                    peer.write(pen_up)
                    near.recv(1)
                    times["relay"].append(1000 * (time.perf_counter() - start))
                    if len(times["inkd"]) == samples:
                        return times
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="a NOTEBOOK.jsonl.gz; the default is synthetic handwriting")
    parser.add_argument("--watches", type=int, default=100)
    parser.add_argument("--samples", type=int, default=300, help="how many hits to time")
    arguments = parser.parse_args()
    notebook = real_notebook(arguments.data) if arguments.data else synthetic_notebook()
    times = measure(notebook, arguments.watches, arguments.samples)
    if not times["inkd"]:
        sys.exit("no watch fired")
    print(f"Pen-up to hit with {arguments.watches} watches, {len(times['inkd'])} hits, in ms")
    print(f"{'':14}{'p50':>8}{'p99':>8}")
    inkd, peer = (np.percentile(times[name], [50, 99]) for name in ("inkd", "relay"))
    for name, (median, tail) in {"inkd": inkd, "bare relay": peer, "ratio": inkd / peer}.items():
        print(f"{name:14}{median:8.2f}{tail:8.2f}")


if __name__ == "__main__":
    main()
