"""Every way in which the database is read."""

import sqlite3
from abc import ABC, abstractmethod
from contextlib import AbstractContextManager
from typing import Any, Literal

import msgpack

from inkd.ink import Stroke
from inkd.scripts import SCRIPTS
from inkd.store import codec
from inkd.store.annotations import Annotation
from inkd.store.database import DamageError
from inkd.store.edits import Edits, read_edits
from inkd.store.records import Background, Event, NotebookSettings, OpenStroke, PageInfo, StoredWatch
from inkd.store.transaction import blob_of, strokes_of

Counter = Literal["page", "seq", "forgotten_seq"]


class Contents(ABC):
    def counter(self, name: Counter) -> int:
        """The highest page id ever used, seq that may have been used, or seq dropped from the log."""
        return int(self._rows("SELECT value FROM counters WHERE name = ?", name)[0][0])

    def pages(self) -> list[PageInfo]:
        return [
            PageInfo._make((*row, bool(binned), rotation, packed and Background.from_bytes(packed)))
            for *row, binned, rotation, packed in self._rows(
                f"SELECT {', '.join(PageInfo._fields)} FROM pages"
            )
        ]

    def annotations(self) -> list[Annotation]:
        with self._connection() as connection:
            return list(map(Annotation.from_row, connection.execute("SELECT * FROM annotations")))

    def strokes(self, page: int) -> list[Stroke]:
        rows = self._rows(
            "SELECT pages.strokes, ink.* FROM pages LEFT JOIN ink USING (page) WHERE page = ? ORDER BY first",
            page,
        )
        with self._watching(f"read page {page}"):
            strokes = [stroke for _, *row in rows if row[0] is not None for stroke in strokes_of(row)]
            if rows and rows[0][0] != len(strokes):
                raise DamageError(f"page {page} and its ink do not agree")
        return strokes

    def first_point(self, page: int) -> complex | None:
        rows = self._rows("SELECT * FROM ink WHERE page = ? AND first = 0", page)
        with self._watching(f"read page {page}"):
            return codec.first_point(blob_of(rows[0])) if rows else None

    def edits(self) -> dict[int, Edits]:
        with self._connection() as connection:
            return read_edits(connection)

    def notebook_settings(self) -> dict[str, NotebookSettings]:
        return {
            name: NotebookSettings(bool(marks), script if script in SCRIPTS else "auto")
            for name, marks, script in self._rows("SELECT notebook, marks, script FROM notebook_settings")
        }

    def open_strokes(self) -> dict[str, OpenStroke]:
        rows = self._rows("SELECT device, address, ink FROM open_strokes")
        return {device: OpenStroke(codec.decode(ink)[0], address) for device, address, ink in rows}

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
        rows = self._rows("SELECT watch, name, ink, method, threshold, grid, notebook, text FROM watches")
        return {watch: StoredWatch(name, codec.decode(ink), *options) for watch, name, ink, *options in rows}

    def events(self, after: int, until: int, limit: int) -> list[Event]:
        rows = self._rows(
            "SELECT topic, fields, seq, count FROM events WHERE seq > ? AND seq <= ? ORDER BY seq LIMIT ?",
            after,
            until,
            limit,
        )
        with self._watching("read the events"):
            try:
                return [Event(topic, msgpack.unpackb(fields), *run) for topic, fields, *run in rows]
            except (ValueError, TypeError):
                raise DamageError("an event in the log is damaged") from None

    def _rows(self, query: str, *values: object) -> list[Any]:
        with self._connection() as connection:
            return connection.execute(query, values).fetchall()

    @abstractmethod
    def _connection(self) -> AbstractContextManager[sqlite3.Connection]: ...

    @abstractmethod
    def _watching(self, what: str) -> AbstractContextManager[None]:
        """Takes note of damage that the block meets."""
