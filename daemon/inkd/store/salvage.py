"""A sound database from whatever can be read of a damaged one."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from inkd.store import codec, scratch
from inkd.store.btree import Pages, Row
from inkd.store.database import COUNTERS, empty_database
from inkd.store.edits import read_edits
from inkd.store.image import Image
from inkd.store.records import new_revision
from inkd.store.soundness import column_types, row_is_sound, tables
from inkd.store.transaction import Transaction

# For ink whose page's title and notebook are lost.
NOTEBOOK = "recovered"


class Salvage(NamedTuple):
    database: sqlite3.Connection
    strokes: int
    lost: int
    """Strokes known to be missing. If a page's own row is gone too, its strokes cannot be counted."""


def salvage_beside(folder: Path, image: Image | bytearray) -> Salvage:
    """Into a nameless file if there is room for that and for its lasting copy; else into memory."""
    with (
        suppress(OSError, sqlite3.Error),
        scratch.file(folder, 2 * len(image)) as spare,
        ExitStack() as failed,
    ):
        found = salvage(image, failed.enter_context(closing(scratch.connect(spare))))
        failed.pop_all()
        return found
    return salvage(image)


def salvage(image: Image | bytearray, into: sqlite3.Connection | None = None) -> Salvage:
    database, pages = empty_database(into), Pages(image)
    own = {name: _Table(database, name, checked=True) for name in tables(database)}
    # Without the schema, our tables are most likely where a new database has them.
    roots = dict(database.execute("SELECT name, rootpage FROM sqlite_master WHERE type = 'table'"))
    for _, entry in pages.rows(1):
        match entry:
            case [str(kind), str(name), _, int(root), str(definition)]:
                with suppress(ValueError), _unless_refused():
                    if name not in own:
                        database.execute(definition)
                    if kind == "table":
                        roots[name] = root
    database.execute("DELETE FROM counters")
    for name in roots.keys() & tables(database).keys():
        table = own.get(name) or _Table(database, name, checked=False)
        for row in pages.rows(roots[name]):
            table.offer(row)
    for row in pages.stray_rows():
        for name in ("ink", "annotations", "pages", "transcriptions", "fixes", "rejections"):
            own[name].offer(row)

    lost = _fit_pages_to_ink(database)
    if lost:
        database.execute("DELETE FROM receipts")  # So that a docked pen offers its notes again.
    _restart_counters(database)
    return Salvage(database, int(database.execute("SELECT total(count) FROM ink").fetchone()[0]), lost)


@contextmanager
def _unless_refused() -> Iterator[None]:
    """What SQLite will not take is passed over, but nothing is left out for lack of room."""
    try:
        yield
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
            raise


class _Table:
    def __init__(self, database: sqlite3.Connection, name: str, checked: bool) -> None:
        self._database, self._name, self._checked = database, name, checked
        self._types = column_types(database, name)
        keys = [key for (key,) in database.execute("SELECT pk FROM pragma_table_info(?)", [name])]
        self._keys = sorted((n for n, key in enumerate(keys) if key), key=keys.__getitem__)

    def offer(self, row: Row) -> None:
        """Insert the row if it can be one of this table's, and its key is free."""
        rowid, stored = row
        if not 0 < len(stored) <= len(self._types):
            return
        values: list[Any] = [*stored, *[None] * (len(self._types) - len(stored))]
        if rowid is None:  # A table without rowids stores its key first.
            order = self._keys + [n for n in range(len(values)) if n not in self._keys]
            values = [values[order.index(n)] for n in range(len(values))]
        elif len(self._keys) == 1 and self._types[self._keys[0]].upper() == "INTEGER":
            if values[self._keys[0]] is not None:
                return
            values[self._keys[0]] = rowid
        if not self._checked or row_is_sound(self._name, self._types, values):
            name, marks = self._name.replace('"', '""'), ", ".join("?" * len(values))
            with _unless_refused():
                self._database.execute(f'INSERT INTO "{name}" VALUES ({marks})', values)


def _fit_pages_to_ink(database: sqlite3.Connection) -> int:
    """Close the gaps in each page's ink; its edits follow. Returns how many strokes are missing."""
    execute = database.execute
    execute(
        """INSERT OR IGNORE INTO pages (page, notebook, strokes, revision, binned)
           SELECT page, ?, 0, 0, 0 FROM (
               SELECT page FROM ink UNION SELECT page FROM annotations UNION SELECT page FROM transcriptions
           )""",
        [NOTEBOOK],
    )
    execute(
        """UPDATE pages SET background = (SELECT background FROM transcriptions WHERE page = pages.page)
           WHERE background IS NULL"""
    )
    execute("INSERT OR IGNORE INTO notebooks SELECT notebook FROM pages")
    for table in ("fixes", "rejections"):
        execute(f"DELETE FROM {table} WHERE page NOT IN (SELECT page FROM pages)")
    lost, edits = 0, read_edits(database)
    for page, expected in execute("SELECT page, strokes FROM pages").fetchall():
        rows = execute(
            "SELECT first, count, strokes FROM ink WHERE page = ? ORDER BY first", [page]
        ).fetchall()
        execute("DELETE FROM ink WHERE page = ?", [page])
        kept = reached = 0
        new_ids: dict[int, int] = {}
        for first, count, blob in rows:
            # After a damaged log, a row may lie beside the smaller ones that it replaced.
            if (seen := reached - first) < count:
                ink = codec.encode(codec.decode(blob)[seen:]) if seen > 0 else blob
                new = count - max(seen, 0)
                Transaction(database).insert_ink(page, kept, new, ink)
                new_ids.update((first + count - new + n, kept + n) for n in range(new))
                kept, reached = kept + new, first + count
        lost += max(expected, reached) - kept
        if not kept == expected == reached:
            execute(
                "UPDATE pages SET strokes = ?1, announced = ?1, revision = ?2 WHERE page = ?3",
                [kept, new_revision(), page],
            )
        if page in edits:
            Transaction(database).put_edits(page, edits[page].renumbered(new_ids))
    return lost


def _restart_counters(database: sqlite3.Connection) -> None:
    found = dict(database.execute("SELECT name, value FROM counters"))
    database.executemany("INSERT OR IGNORE INTO counters VALUES (?, 0)", [[name] for name in COUNTERS])
    page, seq = database.execute(
        "SELECT ifnull(max(page), 0), (SELECT ifnull(max(seq), 0) FROM events) FROM pages"
    ).fetchone()
    # Without its counter, the clock gives a seq above any that counting can have reached.
    Transaction(database).start_after(page, max(seq, found.get("seq", time.time_ns() // 1_000_000)))
