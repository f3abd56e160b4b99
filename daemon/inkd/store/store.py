"""The open store. Any thread may use it, and reading never waits for a write."""

import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, Literal

import msgpack

from inkd.ink import Stroke
from inkd.store import codec
from inkd.store.database import FILE_NAME, StoreError, connect, explained, lock_folder
from inkd.store.records import Event, PageInfo, StoredWatch
from inkd.store.transaction import Transaction


class Store:
    def __init__(self, folder: Path) -> None:
        self._path = folder / FILE_NAME
        self._writing, self._reading = threading.Lock(), threading.Lock()
        with ExitStack() as opened:
            opened.callback(os.close, lock_folder(folder))
            self._writer = connect(self._path)
            opened.callback(self._writer.close)
            self._reader = connect(self._path)
            opened.callback(self._reader.close)
            self._opened = opened.pop_all()

    def close(self) -> None:
        with self._writing, self._reading:
            self._opened.close()

    @contextmanager
    def transaction(self) -> Iterator[Transaction]:
        """All of it is on disk when the block ends, or none of it and StoreError is raised."""
        with self._writing, explained(f"write to {self._path}"):
            self._writer.execute("BEGIN IMMEDIATE")
            try:
                yield Transaction(self._writer)
                self._writer.commit()
            finally:
                self._writer.rollback()

    def counter(self, name: Literal["page", "seq", "forgotten_seq"]) -> int:
        """The highest page id ever used, seq that may have been used, or seq dropped from the log."""
        return int(self._rows("SELECT value FROM counters WHERE name = ?", name)[0][0])

    def pages(self) -> list[PageInfo]:
        rows = self._rows("SELECT page, notebook, title, address, strokes, revision, binned FROM pages")
        return [PageInfo._make((*row[:-1], bool(row[-1]))) for row in rows]

    def strokes(self, page: int) -> list[Stroke]:
        rows = self._rows("SELECT strokes FROM ink WHERE page = ? ORDER BY first", page)
        return [stroke for (blob,) in rows for stroke in self._decode(blob, f"page {page}")]

    def unannounced(self) -> dict[int, range]:
        """Saved strokes whose events are not in the log."""
        rows = self._rows("SELECT page, announced, strokes FROM pages WHERE announced < strokes")
        return {page: range(announced, strokes) for page, announced, strokes in rows}

    def notebooks(self) -> set[str]:
        return {name for (name,) in self._rows("SELECT name FROM notebooks")}

    def routes(self) -> dict[str, int]:
        return dict(self._rows("SELECT source, page FROM routes"))

    def pen_notebooks(self) -> dict[str, str]:
        return dict(self._rows("SELECT device, notebook FROM pens"))

    def receipts(self) -> dict[str, Any]:
        return {key: msgpack.unpackb(value) for key, value in self._rows("SELECT key, value FROM receipts")}

    def watches(self) -> dict[int, StoredWatch]:
        rows = self._rows("SELECT watch, name, ink, method, threshold, grid, notebook FROM watches")
        return {
            watch: StoredWatch(name, self._decode(ink, f"watch {watch}"), *options)
            for watch, name, ink, *options in rows
        }

    def events(self, after: int, until: int, limit: int) -> list[Event]:
        rows = self._rows(
            "SELECT topic, fields, seq, count FROM events WHERE seq > ? AND seq <= ? ORDER BY seq LIMIT ?",
            after,
            until,
            limit,
        )
        return [Event(topic, msgpack.unpackb(fields), seq, count) for topic, fields, seq, count in rows]

    def _rows(self, query: str, *values: object) -> list[Any]:
        with self._reading, explained(f"read {self._path}"):
            return self._reader.execute(query, values).fetchall()

    def _decode(self, blob: bytes, owner: str) -> list[Stroke]:
        try:
            return codec.decode(blob)
        except ValueError as error:
            raise StoreError(f"the ink of {owner} in {self._path} is damaged: {error}") from error
