"""Puts new files in the data folder's place, all or none, and keeps those that they displace.

Files are gathered in `incoming`. Renaming that to `accepted` commits them, and `finish` can be repeated
until it has worked, however often the power goes.
"""

import filecmp
import os
import shutil
from pathlib import Path

from inkd.store.database import FILE_NAME, wal_of

SET_ASIDE = "set-aside"
INCOMING, ACCEPTED = ".incoming", ".accepted"
_ASIDE_NOTE = ".aside"


def begin(folder: Path) -> Path:
    abandon(folder)
    (folder / INCOMING).mkdir(mode=0o700)
    return folder / INCOMING


def abandon(folder: Path) -> None:
    shutil.rmtree(folder / INCOMING, ignore_errors=True)


def commit(folder: Path, reason: str) -> Path:
    """Returns where displaced files will go. It is numbered, because the clock may be wrong."""
    numbers = [old.name.partition("-")[0] for old in (folder / SET_ASIDE).glob("*")]
    name = f"{max(map(int, filter(str.isdecimal, numbers)), default=0) + 1}-{reason}"
    incoming = folder / INCOMING
    (incoming / _ASIDE_NOTE).write_text(name)
    for path in [*incoming.rglob("*"), incoming]:
        sync(path)
    incoming.rename(folder / ACCEPTED)
    sync(folder)
    return folder / SET_ASIDE / name


def finish(folder: Path) -> None:
    accepted, database = folder / ACCEPTED, folder / FILE_NAME
    if (note := accepted / _ASIDE_NOTE).exists():
        aside = folder / SET_ASIDE / note.read_text()
        if (accepted / FILE_NAME).exists():
            for old in (database, wal_of(database)):
                _move(old, aside / old.name)
            Path(f"{database}-shm").unlink(missing_ok=True)
        for new in [path for path in accepted.rglob("*") if path.is_file() and path != note]:
            name = new.relative_to(accepted)
            if (folder / name).exists() and filecmp.cmp(new, folder / name, shallow=False):
                continue
            for obstacle in reversed(name.parents[:-1]):
                if (folder / obstacle).is_file():
                    _move(folder / obstacle, aside / obstacle)
            _move(folder / name, aside / name)
            _move(new, folder / name)
    if accepted.exists():
        shutil.rmtree(accepted)


def _move(source: Path, target: Path) -> None:
    if source.exists():
        target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        source.rename(target)
        sync(target.parent)
        sync(source.parent)


def sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
