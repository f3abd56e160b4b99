"""Event numbers that were reserved while the database could not be written to.

The number is the name of an empty file, so no power cut can leave half of it.
"""

from pathlib import Path

from inkd.store.swap import sync

_PREFIX = ".seq-"


def make(folder: Path, seq: int) -> None:
    (folder / f"{_PREFIX}{seq}").touch(0o600)
    sync(folder)


def highest(folder: Path) -> int:
    numbers = [path.name.removeprefix(_PREFIX) for path in folder.glob(f"{_PREFIX}*")]
    return max(map(int, filter(str.isdecimal, numbers)), default=0)


def clear(folder: Path) -> None:
    for path in folder.glob(f"{_PREFIX}*"):
        path.unlink()
