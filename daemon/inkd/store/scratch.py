"""Room in the data folder for a second database, which would not fit a small machine's memory."""

import errno
import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from inkd.store.database import FILE_NAME

_PREFIX = ".scratch-"
# New ink must still find room.
_SPARE_BYTES = 32 << 20


@contextmanager
def file(folder: Path, size: int) -> Iterator[Path]:
    """A name for up to `size` bytes. It goes with the block; who has the file open can go on using it."""
    if shutil.disk_usage(folder).free < size + _SPARE_BYTES:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    with tempfile.TemporaryDirectory(prefix=_PREFIX, dir=folder, ignore_cleanup_errors=True) as place:
        yield Path(place, FILE_NAME)


def connect(path: Path) -> sqlite3.Connection:
    """To a file that need not outlive a power cut."""
    connection = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
    connection.executescript("PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF")
    return connection


def clear(folder: Path) -> None:
    """Remove what a crash has left."""
    for place in folder.glob(f"{_PREFIX}*"):
        shutil.rmtree(place, ignore_errors=True)
