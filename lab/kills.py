"""Kills a busy daemon with SIGKILL at random moments, and holds each restart to what had been promised.

A simulated pen writes numbered strokes through a FIFO, some of them seconds long, while a client adds
pages. One kill in five is followed by another during start-up. Run `python -m lab.kills`.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from inkd.client import Client, Stroke, Subscription, Unreachable
from inkd.devices.pegasus import TIP_DOWN
from inkd.devices.simulate import pegasus_report

_UNITS_PER_MM = 50
_POINT_SECONDS = 0.005
_LONGEST_LIFE_SECONDS = 1.5
_IMPORT: list[Stroke] = [{"x": [float(n), n + 0.5], "y": [1.0, 2.0]} for n in range(200)]


@dataclass
class Tally:
    announced: set[tuple[int, int]] = field(default_factory=set)
    added: list[int] = field(default_factory=list)
    kills: int = 0
    longest_unsaved: float = 0.0
    """Seconds from the sending of the first point that was lost until the kill."""
    faults: list[str] = field(default_factory=list)


class Trial:
    def __init__(self, folder: Path, seed: int) -> None:
        self.tally = Tally()
        self._folder, self._random = folder, random.Random(seed)
        self._strokes = 0
        self._sent: list[tuple[int, int, float]] = []
        self._killed_at = 0.0
        self._seen: dict[tuple[int, int], tuple[int, int]] = {}
        os.mkfifo(folder / "pen")

    def run(self, kills: int) -> Tally:
        while True:
            began = time.monotonic()
            with self._spawn() as daemon:
                try:
                    with self._connect(daemon) as client:
                        start_up = time.monotonic() - began
                        self._verify(client)
                        if self.tally.kills >= kills:
                            return self.tally
                        self._work_until_killed(client, daemon)
                finally:
                    daemon.kill()
            if self.tally.kills < kills and self._random.random() < 0.2:
                with self._spawn() as daemon:
                    time.sleep(start_up * self._random.uniform(0.7, 1))
                    daemon.kill()
                self.tally.kills += 1

    def _spawn(self) -> subprocess.Popen[bytes]:
        folder = self._folder
        options = f"--data={folder}/data", f"--socket={folder}/socket", f"--device=pegasus:{folder}/pen"
        with (folder / "log").open("wb") as log:
            return subprocess.Popen([sys.executable, "-m", "inkd.service", *options], stderr=log)

    def _connect(self, daemon: subprocess.Popen[bytes]) -> Client:
        while daemon.poll() is None:
            with suppress(Unreachable):
                client = Client(self._folder / "socket", timeout=60)
                client.status()
                return client
            time.sleep(0.02)
        raise RuntimeError(f"inkd did not start: {(self._folder / 'log').read_text()}")

    def _work_until_killed(self, client: Client, daemon: subprocess.Popen[bytes]) -> None:
        self._sent = []
        events = client.subscribe("stroke")
        jobs: list[Callable[[], None]] = [self._write, lambda: self._listen(events)]
        # A request saves at once, which would hide a late batch; so most lives have none.
        if self._random.random() < 0.3:
            jobs.append(lambda: self._add_pages(client))
        threads = [threading.Thread(target=job) for job in jobs]
        for thread in threads:
            thread.start()
        time.sleep(self._random.uniform(0, _LONGEST_LIFE_SECONDS))
        self._killed_at = time.monotonic()
        daemon.kill()
        self.tally.kills += 1
        for thread in threads:
            thread.join()

    def _write(self) -> None:
        """A stroke's y is its number, and a point's x is its place in the stroke."""
        with (
            suppress(OSError),
            os.fdopen(os.open(self._folder / "pen", os.O_WRONLY | os.O_NONBLOCK), "wb", 0) as pen,
        ):
            while True:
                self._strokes += 1
                for point in range(400 if self._strokes % 12 == 0 else 2 + self._strokes % 17):
                    pen.write(pegasus_report(TIP_DOWN, point, self._strokes))
                    self._sent.append((self._strokes, point, time.monotonic()))
                    time.sleep(_POINT_SECONDS)
                pen.write(pegasus_report())

    def _listen(self, events: Subscription) -> None:
        with suppress(Unreachable):
            for _, fields in events:
                self.tally.announced.add((fields["page"], fields["id"]))

    def _add_pages(self, client: Client) -> None:
        with suppress(Unreachable):
            client.call("page.new")
            while True:
                self.tally.added.append(client.add_page(_IMPORT, notebook="added"))
                time.sleep(0.1)

    def _verify(self, client: Client) -> None:
        tally = self.tally
        client.call("page.new" if self._random.random() < 0.1 else "status")
        counts = {page["page"]: page["strokes"] for page in client.pages()}
        written = {
            (summary["page"], place): (round(stroke["y"][0] * _UNITS_PER_MM), len(stroke["x"]))
            for summary in client.pages("default")
            for place, stroke in enumerate(client.page(summary["page"])["strokes"])
        }
        numbers, points = [number for number, _ in written.values()], dict(written.values())
        lost = [point >= points.get(stroke, 0) for stroke, point, _ in self._sent]
        if any(lost):
            tally.longest_unsaved = max(
                tally.longest_unsaved, self._killed_at - self._sent[lost.index(True)][2]
            )
        promises = {
            "an announced stroke is gone": all(
                place < counts.get(page, 0) for page, place in tally.announced
            ),
            "an added page is not whole": all(counts.get(page) == len(_IMPORT) for page in tally.added),
            "earlier ink has changed": self._seen.items() <= written.items(),
            "strokes are doubled or out of order": numbers == sorted(set(numbers)),
            "there is a hole in the ink": lost == sorted(lost),
            "a repair was needed": client.call("check")["ok"]
            and not (self._folder / "data/set-aside").exists(),
        }
        tally.faults += [f"after kill {tally.kills}: {fault}" for fault, kept in promises.items() if not kept]
        self._seen = written


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="inkd-") as folder:
        tally = Trial(Path(folder), arguments.seed).run(arguments.kills)
    print(
        f"{tally.kills} kills, {len(tally.announced):,} announced strokes, {len(tally.added):,} added pages"
    )
    print(f"longest stretch of unsaved ink: {tally.longest_unsaved:.2f} s")
    print(*tally.faults or ["no faults"], sep="\n")
    sys.exit(bool(tally.faults))


if __name__ == "__main__":
    main()
