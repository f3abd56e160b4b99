"""The index on disk. It holds nothing that cannot be made again from the store."""

import logging
import sqlite3
import zlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from inkd.search.auto import Entry
from inkd.search.kernel.binding import Symbols
from inkd.search.kernel.shape import TRACE, Traced

VERSION = 1
"""Raise it whenever the same strokes would be encoded differently."""

_SCHEMA = f"""
PRAGMA journal_mode = WAL;
PRAGMA synchronous = NORMAL;
PRAGMA user_version = {VERSION};
CREATE TABLE IF NOT EXISTS codes (page INTEGER PRIMARY KEY, revision INTEGER, checksum INTEGER, codes BLOB);
CREATE TABLE IF NOT EXISTS ink (
    page INTEGER PRIMARY KEY, x REAL, y REAL, checksum INTEGER, traces BLOB, steps BLOB
);
"""

log = logging.getLogger(__name__)


class DamagedIndexError(Exception):
    pass


class IndexFile:
    """For one thread at a time. Checksums keep damaged offsets away from C."""

    def __init__(self, path: Path) -> None:
        self._path = path
        path.parent.mkdir(parents=True, exist_ok=True)
        self._db = sqlite3.connect(path, check_same_thread=False)
        try:
            self._prepare()
        except (sqlite3.DatabaseError, DamagedIndexError) as error:
            log.warning("rebuilding the search index: %s", error)
            self.erase()

    def erase(self) -> None:
        self._db.close()
        for suffix in ("-wal", "-shm", ""):
            Path(f"{self._path}{suffix}").unlink(missing_ok=True)
        self._db = sqlite3.connect(self._path, check_same_thread=False)
        self._prepare()

    def close(self) -> None:
        self._db.close()

    def code_count(self) -> int:
        return int(self._db.execute("SELECT total(length(codes)) FROM codes").fetchone()[0])

    def all_codes(self) -> Iterator[tuple[int, int, Symbols]]:
        """Each page with its revision and codes."""
        for page, revision, checksum, codes in self._db.execute("SELECT * FROM codes"):
            _verify(page, checksum, codes)
            yield page, revision, np.frombuffer(codes, np.uint8)

    def ink(self, page: int) -> Traced | None:
        row = self._db.execute(
            "SELECT x, y, checksum, traces, steps FROM ink WHERE page = ?", (page,)
        ).fetchone()
        if row is None:
            return None
        x, y, checksum, traces, steps = row
        _verify(page, checksum, traces, steps)
        return Traced(np.frombuffer(traces, TRACE), np.frombuffer(steps, np.int8), (x, y))

    def put(self, page: int, revision: int, entry: Entry) -> None:
        codes, traces, steps = entry.codes.tobytes(), entry.ink.traces.tobytes(), entry.ink.steps.tobytes()
        with self._db:
            self._db.execute(
                "REPLACE INTO codes VALUES (?, ?, ?, ?)", (page, revision, _checksum(codes), codes)
            )
            self._db.execute(
                "REPLACE INTO ink VALUES (?, ?, ?, ?, ?, ?)",
                (page, *entry.ink.origin, _checksum(traces, steps), traces, steps),
            )

    def drop(self, page: int) -> None:
        with self._db:
            self._db.execute("DELETE FROM codes WHERE page = ?", (page,))
            self._db.execute("DELETE FROM ink WHERE page = ?", (page,))

    def _prepare(self) -> None:
        (version,) = self._db.execute("PRAGMA user_version").fetchone()
        if version not in (0, VERSION):
            raise DamagedIndexError(f"it has version {version}, not {VERSION}")
        self._db.executescript(_SCHEMA)


def _checksum(first: bytes, second: bytes = b"") -> int:
    return zlib.crc32(second, zlib.crc32(first))


def _verify(page: int, checksum: int, *blobs: bytes) -> None:
    if not all(isinstance(blob, bytes) for blob in blobs) or _checksum(*blobs) != checksum:
        raise DamagedIndexError(f"the entry of page {page} fails its checksum")
