"""Hours of pen input, played fast to 50 subscribers of which some stall: no point lost, and memory flat.

The pen never rests, so eight hours at 100 points a second are 2,880,000 points. They are played in turns of
5,000, each as fast as the daemon takes it. After a turn the steady subscribers catch up, and after every
sixth the halting ones. Both must receive the same bytes, whose points, like those on disk, must be the pen's.
"""

import argparse
import os
import select
import struct
import sys
import tempfile
import time
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import BinaryIO

import msgpack
import numpy as np

from inkd.devices import CaptureSettings
from inkd.devices.simulate import pegasus_reports
from inkd.ink import Stroke
from inkd.store import Store
from lab.bench import daemon, library
from lab.bench.connection import Connection
from lab.bench.latency import first_words, wire

TURN_POINTS, HALTING_TURNS = 5_000, 6
STEADY, HALTING, STUCK = 40, 5, 5
TOPICS = ["point", "stroke", "hit", "page"]
MOST_GROWTH_MB = 8
_PATIENCE_SECONDS = 60
_UNITS = CaptureSettings.pegasus_units_per_mm


@dataclass
class Tally:
    """Of a sequence of points, in the pen's units."""

    points: int = 0
    checksum: int = 0

    def add_point(self, x: float, y: float) -> None:
        self.points += 1
        self.checksum = zlib.crc32(struct.pack("=ii", round(x * _UNITS), round(y * _UNITS)), self.checksum)

    def add_strokes(self, strokes: Iterable[Stroke]) -> None:
        for stroke in strokes:
            units = np.rint(np.column_stack([stroke.x, stroke.y]) / (1 / _UNITS)).astype(np.int32)
            self.points += len(stroke)
            self.checksum = zlib.crc32(units.tobytes(), self.checksum)


class Audience:
    """Whoever is ahead adds to the stream, which is decoded once; the others are compared with it."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.heard, self.hits, self.dropped = Tally(), 0, 0
        self._stream, self._unpacker = bytearray(), msgpack.Unpacker()
        self._positions = {self._subscriber(): 0 for _ in range(STEADY + HALTING)}
        self.everyone = list(self._positions)
        self._stuck = [self._subscriber() for _ in range(STUCK)]

    def _listen(self, subscribers: list[Connection]) -> bool:
        ready = select.select(subscribers, [], [], _PATIENCE_SECONDS)[0]
        for subscriber in ready:
            if not (data := subscriber.read()):
                sys.exit("inkd dropped a subscriber that reads. Did a busy machine stall it for 60 s?")
            self._compare(self._positions[subscriber], data)
            self._positions[subscriber] += len(data)
        return bool(ready)

    def catch_up(self, subscribers: list[Connection], points: int) -> None:
        """Until each of them has so many points."""
        while self.heard.points < points or any(self._positions[s] < len(self._stream) for s in subscribers):
            if not self._listen(subscribers):
                sys.exit(f"events are missing: {self.heard.points:,} of {points:,} points came")
        passed = min(self._positions.values())
        del self._stream[:passed]
        self._positions = {subscriber: at - passed for subscriber, at in self._positions.items()}

    def replace_dropped(self) -> None:
        for number, subscriber in enumerate(self._stuck):
            hang_up = select.poll()
            hang_up.register(subscriber, select.POLLHUP)
            if hang_up.poll(0):
                subscriber.close()
                self._stuck[number] = self._subscriber()
                self.dropped += 1

    def _subscriber(self) -> Connection:
        connection = Connection(self._path)
        connection.call("subscribe", topics=TOPICS)
        return connection

    def _compare(self, position: int, data: bytes) -> None:
        known = len(self._stream) - position
        if not self._stream.startswith(data[:known], position):
            sys.exit("two subscribers received different events")
        self._stream += data[known:]
        self._unpacker.feed(data[known:])
        for _, topic, (fields,) in self._unpacker:
            if topic == "point":
                self.heard.add_point(fields["x"], fields["y"])
            self.hits += topic == "hit"


def private_mb(pid: int) -> float:
    """Without the worker, which comes and goes."""
    fields = dict(line.split(":", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines())
    return int(fields["RssAnon"].split()[0]) / 1024


def turns(inkd: Connection, pen: BinaryIO, data: Path | None, played: Tally) -> Iterator[None]:
    """Writes page after page, and pauses after each turn's points."""
    for number in count(1):
        for stroke in library.ink_of(library.page(data, number)):
            turn = played.points // TURN_POINTS
            played.add_strokes([stroke])
            pen.write(b"".join(pegasus_reports([stroke])))
            if played.points // TURN_POINTS > turn:
                pen.flush()
                yield
        pen.flush()
        inkd.call("page.new")


def play(running: daemon.Daemon, fifo: Path, options: argparse.Namespace) -> tuple[Tally, list[float]]:
    """What was played, and the daemon's memory after each hour."""
    played, memory, start = Tally(), list[float](), time.perf_counter()
    with closing(Connection(running.socket)) as inkd, fifo.open("wb") as pen:
        for number, (_, word) in enumerate(first_words(options.data, options.watches)):
            inkd.call("watch.add", name=str(number), ink=wire([word]))
        audience = Audience(running.socket)
        for turn, _ in enumerate(turns(inkd, pen, options.data, played), 1):
            listening = audience.everyone[:STEADY] if turn % HALTING_TURNS else audience.everyone
            audience.catch_up(listening, played.points)
            audience.replace_dropped()
            if played.points >= (len(memory) + 1) * 3600 * options.rate:
                memory.append(private_mb(running.pid))
                took = time.perf_counter() - start
                print(f"Hour {len(memory)}: {memory[-1]:.1f} MB, after {took:.0f} s", flush=True)
            if len(memory) == options.hours:
                break
        inkd.call("sync")
        audience.catch_up(audience.everyone, played.points)
        status = inkd.call("status")
    print(f"Played {played.points:,} points in {status['strokes']:,} strokes on {status['pages']} pages.")
    print(f"{options.watches} watches fired {audience.hits:,} hits.")
    stall = TURN_POINTS * HALTING_TURNS
    print(f"Subscribers: {STEADY} steady, {HALTING} that stall for {stall:,} points at a time,")
    print(f"and {STUCK} that never read, which were dropped and replaced {audience.dropped} times.")
    if audience.heard != played or status["dropped"]:
        sys.exit(f"the subscribers received {audience.heard}, but the pen sent {played}")
    return played, memory


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="a NOTEBOOK.jsonl.gz; the default is synthetic handwriting")
    parser.add_argument("--hours", type=int, default=8)
    parser.add_argument("--rate", type=int, default=100, help="points in a second of pen input")
    parser.add_argument("--watches", type=int, default=3)
    options = parser.parse_args()
    stored = Tally()
    with tempfile.TemporaryDirectory() as folder:
        data, fifo = Path(folder, "data"), Path(folder, "pen")
        os.mkfifo(fifo)
        with daemon.running(data, [f"pegasus:{fifo}"]) as running:
            played, memory = play(running, fifo, options)
        with closing(Store(data)) as store:
            for info in sorted(store.pages()):
                stored.add_strokes(store.strokes(info.page))
    if stored != played:
        sys.exit(f"the store holds {stored}, but the pen sent {played}")
    print(f"Every point reached the disk and all {STEADY + HALTING} subscribers that read, in order.")
    if len(memory) > 2:  # The first two hours fill the queues and caches.
        growth = memory[-1] - memory[1]
        print(f"From the second hour on, the daemon's private memory changed by {growth:+.1f} MB.")
        if growth > MOST_GROWTH_MB:
            sys.exit(f"that is over {MOST_GROWTH_MB} MB")


if __name__ == "__main__":
    main()
