"""What inkd takes in time, memory and disk at each size of library: python -m lab.bench.footprint FOLDER"""

import argparse
import compileall
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

import inkd
from inkd.client import Client
from inkd.devices.pegasus import TIP_DOWN
from inkd.devices.simulate import pegasus_report
from inkd.formats import jsonl
from inkd.ink import Page, Stroke
from inkd.store import INDEX, PageInfo, Store
from lab.bench import library, processes
from lab.bench.daemon import Daemon, running

_CLI = str(Path(sys.executable).with_name("inkd-cli"))
_STARTS, _CALLS, _QUERIES, _NEW_PAGES = 5, 30, 6, 10
_PEN_HZ = 100
_EPOCH_MS = 1.7e12

Rows = Iterator[tuple[str, str]]


def start_up(folder: Path, _data: Path | None) -> Rows:
    """A pen writes as soon as the socket answers. The `point` and `stroke` events tell when."""
    with tempfile.TemporaryDirectory() as scratch:
        os.mkfifo(pen := Path(scratch, "pen"))
        with open(os.open(pen, os.O_RDWR), "wb", 0) as fifo:  # noqa: PTH123
            times = [_launch(folder, pen, fifo.write) for _ in range(_STARTS)]
    for name, seconds in zip(("captured", "saved", "searchable"), zip(*times, strict=True), strict=True):
        yield f"launch to a stroke {name}, s", f"{statistics.median(seconds):.2f}"


def _launch(folder: Path, pen: Path, write: Callable[[bytes], object]) -> list[float]:
    stroke = b"".join(pegasus_report(TIP_DOWN, 10 * x, 500) for x in range(20)) + pegasus_report()
    began = time.perf_counter()
    with (
        running(folder, [f"pegasus:{pen}"]) as daemon,
        Client(daemon.socket) as client,
        client.subscribe("point", "stroke") as events,
    ):
        write(stroke)
        times = []
        for awaited in ("point", "stroke"):
            next(topic for topic, _ in events if topic == awaited)
            times.append(time.perf_counter() - began)
        client.sync()
        return [*times, time.perf_counter() - began]


def requests(folder: Path, _data: Path | None) -> Rows:
    with _settled(folder) as (daemon, client):
        yield "status, ms", f"{1000 * _medians(client.status)[0]:.1f}"
        yield "page.list, ms", f"{1000 * _medians(client.pages, rounds=5)[0]:.1f}"
        bare, status = _medians(partial(_run, sys.executable, "-c", "pass"), partial(_cli, daemon, "status"))
        yield "inkd-cli status / python -c pass", f"{status / bare:.2f} ({1000 * status:.0f} ms)"


def memory_in_use(folder: Path, data: Path | None) -> Rows:
    """Each row keeps what the rows before it began."""
    with _settled(folder) as (daemon, client):
        yield "idle, MB", _shown(processes.use_of(daemon.pid))
        yield "searching and reading, MB", _at_work(daemon, client, data)
        word = _words(data)[0]
        client.add_watch("ink", ink=_wire(word.strokes))
        yield "  with an ink watch", _at_work(daemon, client, data)
        client.add_watch("typed", text=word.text)
        yield "  and a typed watch", _at_work(daemon, client, data)
    with _settled(folder, "--web=0") as (daemon, client):
        yield "  and --web", _at_work(daemon, client, data)
        for name in ("ink", "typed"):
            client.remove_watch(name)


def _at_work(daemon: Daemon, client: Client, data: Path | None) -> str:
    """The peak while pages are imported, one is written on, and both kinds of search run."""
    words = _words(data)
    with processes.peak_of(daemon.pid) as peak:
        live = client.add_page([])
        for ink in _new_pages(data, _NEW_PAGES):
            client.add_page(_wire(ink))
        for word in words:
            client.append(live, _wire(word.strokes))
            client.search(ink=_wire(word.strokes))
            client.search(text=word.text)
        client.sync()
    return _shown(peak.use)


def importing(folder: Path, data: Path | None) -> Rows:
    """If the cost of a page is the same at each size, the whole grows linearly. A file holds one page."""
    with tempfile.TemporaryDirectory() as scratch, _settled(folder) as (daemon, client):
        inks = _new_pages(data, 4 * _NEW_PAGES + 1, first=2 * 10**6)
        client.add_page(_wire(next(inks)))  # It starts the worker.
        client.sync()
        added = [_wire(ink) for ink in islice(inks, 2 * _NEW_PAGES)]
        files = [Path(scratch, f"{number}.jsonl") for number in range(len(added))]
        for path, ink in zip(files, inks, strict=True):
            with path.open("wb") as file:
                jsonl.write([Page(ink)], file)
        for name, add in (
            ("page.add", lambda: list(map(client.add_page, added))),
            ("inkd-cli import", lambda: _cli(daemon, "import", *files)),
        ):
            before = processes.cpu_seconds(daemon.pid)
            add()
            client.sync()
            own, workers = np.subtract(processes.cpu_seconds(daemon.pid), before) * 1000 / len(added)
            yield f"{name}, CPU ms a page", f"{own:.0f} in the daemon, {workers:.0f} in its worker"


def safekeeping(folder: Path, _data: Path | None) -> Rows:
    backup = folder.with_name("backup.zip")
    with _settled(folder) as (daemon, client):
        for command, *arguments in (("backup", backup), ("restore", backup), ("check",)):
            began = time.perf_counter()
            with processes.peak_of(daemon.pid) as peak:
                _cli(daemon, command, *arguments)
                client.sync()
            yield f"{command}, MB", f"{_shown(peak.use)}, {time.perf_counter() - began:.1f} s"
    with (folder / "inkd.db").open("r+b") as database:
        database.write(bytes(100))
    recover = "import sys, pathlib, inkd.store; inkd.store.Store(pathlib.Path(sys.argv[1])).close()"
    with (
        subprocess.Popen([sys.executable, "-c", recover, folder], stderr=subprocess.DEVNULL) as process,
        processes.peak_of(process.pid) as peak,
    ):
        process.wait()
    yield "recovery by the store alone, MB", _shown(peak.use)


def disk(folder: Path, data: Path | None) -> Rows:
    with closing(Store(folder)) as store:
        points = sum(len(stroke) for info in store.pages() for stroke in store.strokes(info.page))
    for name, path in (("database", folder / "inkd.db"), ("index", folder / INDEX)):
        size = sum(file.stat().st_size for file in [path, *path.rglob("*")] if file.is_file())
        yield f"{name}, bytes a point", f"{size / points:.2f} ({size / 1e6:.0f} MB)"
    yield "database with times and pressure", f"{_bytes_a_live_point(data):.2f}"


def _bytes_a_live_point(data: Path | None) -> float:
    """Saved five strokes at a time, as from a pen with a jittery clock and 8 noisy bits of pressure."""
    random, points, now = np.random.default_rng(0), 0, _EPOCH_MS
    with tempfile.TemporaryDirectory() as scratch:
        with closing(Store(Path(scratch))) as store:
            for page, words in enumerate(library.pages(data, 20), 1):
                ink = []
                for stroke in library.ink_of(words):
                    count = len(stroke)
                    t = now + np.arange(count) * 1000 / _PEN_HZ + random.uniform(0, 1, count)
                    force = 160 * np.sin(np.linspace(0.3, 2.8, count)) + random.normal(0, 2, count)
                    ink.append(Stroke.of(stroke.x, stroke.y, t, force.round() / 255))
                    points, now = points + count, t[-1] + random.uniform(50, 400)
                for first in range(0, len(ink), 5):
                    with store.transaction() as transaction:
                        transaction.put_page(PageInfo(page, "default", strokes=min(first + 5, len(ink))), 0)
                        transaction.put_ink(page, first, ink[first : first + 5])
        return Path(scratch, "inkd.db").stat().st_size / points


PARTS = {
    "disk": disk,
    "start": start_up,
    "requests": requests,
    "memory": memory_in_use,
    "import": importing,
    "safekeeping": safekeeping,
}


@contextmanager
def _settled(folder: Path, *options: str) -> Iterator[tuple[Daemon, Client]]:
    with running(folder, ["none"], options) as daemon, Client(daemon.socket) as client:
        client.sync()
        yield daemon, client


def _words(data: Path | None) -> list[library.Word]:
    return [word for word in library.page(data, 1) if len(word.text) > 4 and word.text.isalpha()][:_QUERIES]


def _new_pages(data: Path | None, count: int, first: int = 10**6) -> Iterator[list[Stroke]]:
    """Unlike any page of a library."""
    return (library.ink_of(library.page(data, first + number)) for number in range(count))


def _wire(strokes: Sequence[Stroke]) -> list[Any]:
    return [stroke.to_wire() for stroke in strokes]


def _shown(use: processes.Use) -> str:
    return f"{use.private:.0f} ({use.anonymous:.0f} anonymous)"


def _medians(*actions: Callable[[], object], rounds: int = _CALLS) -> list[float]:
    """In seconds. They take turns, so that all meet the same machine."""
    times = [[timeit.timeit(action, number=1) for action in actions] for _ in range(rounds)]
    return list(map(statistics.median, zip(*times, strict=True)))


def _cli(daemon: Daemon, *arguments: str | Path) -> None:
    _run(_CLI, "--socket", daemon.socket, *arguments)


def _run(*command: str | Path) -> None:
    subprocess.run(command, check=True, capture_output=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the libraries are, or will be built")
    parser.add_argument("--data", type=Path, help="a NOTEBOOK.jsonl.gz; the default is synthetic handwriting")
    parser.add_argument("--sizes", type=int, nargs="+", default=library.SIZES)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    arguments = parser.parse_args()
    compileall.compile_dir(Path(inkd.__file__).parent, quiet=1)  # As an installation does.
    for size, original in library.build(arguments.folder, arguments.data, arguments.sizes).items():
        print(f"\n{size:,} pages")
        with tempfile.TemporaryDirectory(dir=arguments.folder) as scratch:
            folder = shutil.copytree(original, Path(scratch, "data"))
            os.sync()  # Or the daemon's first save would wait for the copy.
            for part in (part for name, part in PARTS.items() if name in arguments.parts):
                for name, figure in part(folder, arguments.data):
                    print(f"  {name:<40}{figure}", flush=True)


if __name__ == "__main__":
    main()
