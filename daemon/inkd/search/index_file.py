"""The index on disk. It holds nothing that cannot be made again from the store."""

import logging
import sqlite3
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeVar

import numpy as np

from inkd.recognition import Reading
from inkd.recognition.reading import PackedLines
from inkd.search.entry import Entry, original_key
from inkd.search.kernel.binding import Symbols
from inkd.search.kernel.shape import TRACE, Traced
from inkd.search.page_lattice import PageLattice, StoredLattice
from inkd.search.view import View

VERSION = 4
"""Raise it whenever the same strokes would be encoded differently."""

_SCHEMA = f"""
PRAGMA journal_mode = WAL;
PRAGMA synchronous = NORMAL;
PRAGMA user_version = {VERSION};
CREATE TABLE IF NOT EXISTS codes (page INTEGER PRIMARY KEY, revision INTEGER, checksum INTEGER, codes BLOB);
CREATE TABLE IF NOT EXISTS ink (
    page INTEGER PRIMARY KEY, x REAL, y REAL, checksum INTEGER, traces BLOB, steps BLOB
);
CREATE TABLE IF NOT EXISTS lattices (page INTEGER PRIMARY KEY, version TEXT, checksum INTEGER, arcs BLOB);
CREATE TABLE IF NOT EXISTS readings (page INTEGER PRIMARY KEY, checksum INTEGER, reading BLOB);
CREATE TABLE IF NOT EXISTS views (page INTEGER PRIMARY KEY, checksum INTEGER, view BLOB);
"""

_Part = TypeVar("_Part")

log = logging.getLogger(__name__)


class DamagedIndexError(Exception):
    pass


FAULTS = (sqlite3.Error, DamagedIndexError, OSError, UnicodeDecodeError)


class IndexFile:
    """For one thread at a time. Checksums keep damaged offsets away from C."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._db = sqlite3.connect(":memory:", check_same_thread=False)
        try:
            self._open(path)
        except FAULTS as error:
            log.warning("rebuilding the search index: %s", error)
            self.erase()

    def erase(self) -> None:
        self._db.close()
        try:
            for suffix in ("-wal", "-shm", ""):
                Path(f"{self._path}{suffix}").unlink(missing_ok=True)
            self._open(self._path)
        except FAULTS as error:
            log.warning("keeping the search index in memory: %s", error)
            self._open(None)

    def check(self) -> None:
        """Raises one of FAULTS if the file, read afresh, is damaged."""
        if self._on_disk:
            self._open(self._path)
        for page, _, _ in self.all_codes():
            self.ink(page)
        for page, _, _ in self.all_lattices():
            self.reading(page)
            self.view(page)

    def close(self) -> None:
        self._db.close()

    def code_count(self) -> int:
        return int(self._db.execute("SELECT total(length(codes)) FROM codes").fetchone()[0])

    def lattice_bytes(self) -> int:
        return int(self._db.execute("SELECT total(length(arcs)) FROM lattices").fetchone()[0])

    def all_lattices(self) -> Iterator[tuple[int, str, Symbols]]:
        """Each page with the version of its entry, and its arcs."""
        for page, version, checksum, arcs in self._db.execute("SELECT * FROM lattices"):
            _verify(page, checksum, version, arcs)
            yield page, version, np.frombuffer(arcs, np.uint8)

    def reading(self, page: int) -> Reading | None:
        return self._unpacked("readings", page, Reading.from_bytes)

    def lattice(self, page: int) -> StoredLattice | None:
        row = self._db.execute("SELECT * FROM lattices WHERE page = ?", (page,)).fetchone()
        if row is None:
            return None
        _, version, checksum, arcs = row
        _verify(page, checksum, version, arcs)
        return self._unpacked(
            "readings", page, lambda data: StoredLattice(np.frombuffer(arcs, np.uint8), PackedLines(data))
        )

    def view(self, page: int) -> View | None:
        return self._unpacked("views", page, View.from_bytes)

    def all_codes(self) -> Iterator[tuple[int, int, Symbols]]:
        """Each page with its revision and codes."""
        for page, revision, checksum, codes in self._db.execute("SELECT * FROM codes"):
            _verify(page, checksum, revision, codes)
            yield page, revision, np.frombuffer(codes, np.uint8)

    def ink(self, page: int) -> Traced | None:
        row = self._db.execute(
            "SELECT x, y, checksum, traces, steps FROM ink WHERE page = ?", (page,)
        ).fetchone()
        if row is None:
            return None
        x, y, checksum, traces, steps = row
        _verify(page, checksum, (x, y), traces, steps)
        return Traced(np.frombuffer(traces, TRACE), np.frombuffer(steps, np.int8), (x, y))

    def put(self, page: int, revision: int, entry: Entry) -> None:
        with self._db:
            self._insert(page, revision, entry)
            if entry.original:
                self._insert(original_key(page), revision, entry.original)
            else:
                self._delete(original_key(page))

    def drop(self, page: int) -> None:
        with self._db:
            self._delete(page)
            self._delete(original_key(page))

    def _insert(self, page: int, revision: int, entry: Entry) -> None:
        codes, traces, steps = entry.codes.tobytes(), entry.ink.traces.tobytes(), entry.ink.steps.tobytes()
        origin = tuple(float(value) + 0.0 for value in entry.ink.origin)  # SQLite drops the sign of -0.0.
        arcs = PageLattice(entry.reading.lines).arcs.tobytes()
        reading, view = (zlib.compress(part.to_bytes(), 1) for part in (entry.reading, entry.view))
        rows = {
            "lattices": (entry.version, _checksum(page, entry.version, arcs), arcs),
            "readings": (_checksum(page, None, reading), reading),
            "views": (_checksum(page, None, view), view),
            "codes": (revision, _checksum(page, revision, codes), codes),
            "ink": (*origin, _checksum(page, origin, traces, steps), traces, steps),
        }
        for table, row in rows.items():
            self._db.execute(f"REPLACE INTO {table} VALUES (?{', ?' * len(row)})", (page, *row))

    def _delete(self, page: int) -> None:
        for table in ("codes", "ink", "lattices", "readings", "views"):
            self._db.execute(f"DELETE FROM {table} WHERE page = ?", (page,))

    def _unpacked(self, table: str, page: int, parse: Callable[[bytes], _Part]) -> _Part | None:
        row = self._db.execute(f"SELECT * FROM {table} WHERE page = ?", (page,)).fetchone()
        if row is None:
            return None
        _, checksum, packed = row
        _verify(page, checksum, None, packed)
        try:
            return parse(zlib.decompress(packed))
        except (TypeError, ValueError) as error:
            raise DamagedIndexError(f"page {page}: {error}") from None

    def _open(self, path: Path | None) -> None:
        self._db.close()
        if path:
            path.parent.mkdir(parents=True, exist_ok=True)
        self._db = sqlite3.connect(path or ":memory:", check_same_thread=False)
        self._on_disk = path is not None
        (version,) = self._db.execute("PRAGMA user_version").fetchone()
        if version not in (0, VERSION):
            raise DamagedIndexError(f"it has version {version}, not {VERSION}")
        self._db.executescript(_SCHEMA)


def _checksum(page: int, label: object, first: bytes, second: bytes = b"") -> int:
    return zlib.crc32(second, zlib.crc32(first, zlib.crc32(repr((page, label)).encode())))


def _verify(page: int, checksum: int, label: object, *blobs: bytes) -> None:
    if not all(isinstance(blob, bytes) for blob in blobs) or _checksum(page, label, *blobs) != checksum:
        raise DamagedIndexError(f"the entry of page {page} fails its checksum")
