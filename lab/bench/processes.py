"""The memory and CPU time of a process and all its descendants, from /proc."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

_SAMPLE_SECONDS = 0.02


class Use(NamedTuple):
    """In megabytes of a million bytes."""

    private: float = 0
    """What no other process maps: the heap, and the parts of files that it alone has in memory."""
    anonymous: float = 0
    """The part that the kernel cannot drop and read again."""


class Peak:
    use = Use()


def use_of(pid: int) -> Use:
    with suppress(FileNotFoundError, ProcessLookupError):
        lines = Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines()[1:]
        size = {name: int(kib) * 1024 / 1e6 for name, kib, _ in map(str.split, lines)}
        own = Use(size["Private_Clean:"] + size["Private_Dirty:"], size["Anonymous:"])
        return Use._make(map(sum, zip(own, *map(use_of, _children(pid)), strict=True)))
    return Use()


@contextmanager
def peak_of(pid: int) -> Iterator[Peak]:
    """The highest of the samples that are taken while the block runs."""
    peak, done = Peak(), threading.Event()

    def sample() -> None:
        while True:
            last = done.wait(_SAMPLE_SECONDS)
            peak.use = Use._make(map(max, peak.use, use_of(pid)))
            if last:
                return

    sampler = threading.Thread(target=sample)
    sampler.start()
    try:
        yield peak
    finally:
        done.set()
        sampler.join()


def cpu_seconds(pid: int) -> tuple[float, float]:
    """Its own, and that of its living children."""
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    own = (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")
    return own, sum(sum(cpu_seconds(child)) for child in _children(pid))


def _children(pid: int) -> Iterator[int]:
    """But for those that have not yet run their program, and so still show their parent's memory."""
    command = Path(f"/proc/{pid}/cmdline").read_bytes()
    for task in Path(f"/proc/{pid}/task").iterdir():
        with suppress(FileNotFoundError, ProcessLookupError):
            for child in (task / "children").read_text().split():
                if Path(f"/proc/{child}/cmdline").read_bytes() != command:
                    yield int(child)
