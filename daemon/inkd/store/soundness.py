"""Tells a sound database from a damaged one, without writing to it."""

import sqlite3
from collections.abc import Sequence
from contextlib import closing
from enum import IntEnum
from pathlib import Path
from typing import Any

import msgpack

from inkd.store import codec
from inkd.store.annotations import Annotation
from inkd.store.database import (
    APPLICATION_ID,
    COUNTERS,
    MIGRATIONS,
    DamageError,
    StoreError,
    empty_database,
    explained,
    read_only,
    refuse_newer,
)
from inkd.store.fixes import StoredFix
from inkd.store.image import read_log
from inkd.store.records import Background
from inkd.store.transcriptions import Transcription

SQLITE_MAGIC = b"SQLite format 3\0"
_TYPES: dict[str, tuple[type, ...]] = {
    "INTEGER": (int,),
    "REAL": (int, float),
    "TEXT": (str,),
    "BLOB": (bytes,),
}


class Depth(IntEnum):
    """How far an examination goes. Each step includes those before it."""

    CATALOGUE = 0
    """All that the daemon reads at start: every table but the bulky ones."""
    INK = 1
    EVENTS = 2


_BULKY = {"ink": Depth.INK, "events": Depth.EVENTS}


def tables(connection: sqlite3.Connection) -> dict[str, str]:
    """Each table's name and definition."""
    return dict(connection.execute("SELECT name, sql FROM sqlite_master WHERE type = 'table'"))


def column_types(connection: sqlite3.Connection, table: str) -> list[str]:
    return [kind for (kind,) in connection.execute("SELECT type FROM pragma_table_info(?)", [table])]


def row_is_sound(table: str, types: Sequence[str], row: Sequence[Any]) -> bool:
    """For one of inkd's own tables."""
    if len(row) != len(types):
        return False
    if not all(v is None or isinstance(v, _TYPES.get(t, object)) for v, t in zip(row, types, strict=True)):
        return False
    try:
        if table == "ink":
            return bool(codec.checksum(*row[:4]) == row[4])
        if table in ("watches", "open_strokes"):
            codec.decode(row[2])
        elif table == "annotations":
            Annotation.from_row(row)
        elif table == "transcriptions":
            Transcription.from_row(row)
        elif table == "pages":
            return row[-2] in (0, 90, 180, 270) and (row[-1] is None or bool(Background.from_bytes(row[-1])))
        elif table == "fixes":
            StoredFix.from_row(*row[1:])
        elif table in ("receipts", "events"):
            msgpack.unpackb(row[-1])
    except (ValueError, TypeError):
        return False
    return True


def examine_header(header: bytes, name: object) -> None:
    if int.from_bytes(header[68:72]) == APPLICATION_ID:
        refuse_newer(int.from_bytes(header[60:64]), name)
    if not header.startswith(SQLITE_MAGIC) or header[18:20] not in (b"\1\1", b"\2\2"):
        raise DamageError(f"{name} is damaged: it has no database header")


def examine_log(path: Path) -> None:
    with explained(f"read the write-ahead log of {path}"):
        if read_log(path).damaged:
            raise DamageError(f"the write-ahead log of {path} is damaged")


def opens_unchanged(header: bytes) -> bool:
    """Whether the file is in WAL mode and of today's format, so that connecting writes nothing."""
    return header[18:20] == b"\2\2" and int.from_bytes(header[60:64]) == len(MIGRATIONS)


def examine_file(path: Path, depth: Depth) -> None:
    with explained(f"read {path}"), closing(read_only(path)) as connection:
        connection.execute("BEGIN")
        examine(connection, path, depth)


def examine(connection: sqlite3.Connection, name: object, depth: Depth = Depth.INK) -> None:
    """Raises DamageError, or StoreError for a database that is not ours to use."""
    with explained(f"read {name}"):
        try:
            fault = _first_fault(connection, name, depth)
        except UnicodeDecodeError:
            fault = "its schema is garbled"
        except sqlite3.OperationalError as error:
            # Our queries are right, so a plain error means that the file is not.
            if getattr(error, "sqlite_errorcode", sqlite3.SQLITE_ERROR) != sqlite3.SQLITE_ERROR:
                raise
            fault = str(error)[:100]
    if fault:
        raise DamageError(f"{name} is damaged: {fault}")


def _first_fault(connection: sqlite3.Connection, name: object, depth: Depth) -> str | None:
    application, version = connection.execute(
        "SELECT * FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    found = tables(connection)
    if application != APPLICATION_ID and found and not {"ink", "pages"} <= found.keys():
        raise StoreError(f"{name} is another program's database")
    if application != APPLICATION_ID or version < 1:
        return "its header is not inkd's"
    refuse_newer(version, name)
    quoted = ['"' + table.replace('"', '""') + '"' for table in found if table not in _BULKY]
    for scope in quoted if depth is Depth.CATALOGUE else [1]:
        (verdict,) = connection.execute(f"PRAGMA integrity_check({scope})").fetchone()
        if verdict != "ok":
            return str(verdict.splitlines()[-1])
    if version < len(MIGRATIONS):
        return None
    with closing(empty_database()) as model:
        for table in tables(model):
            describe = "SELECT * FROM pragma_table_info(?)", [table]
            if not set(model.execute(*describe)) <= set(connection.execute(*describe)):
                return f"the table {table} is missing or garbled"
            types = column_types(connection, table)
            if depth >= _BULKY.get(table, Depth.CATALOGUE):
                for row in connection.execute(f"SELECT * FROM {table}"):
                    if not row_is_sound(table, types, row):
                        return f"a row of the table {table} is garbled"
    if not set(COUNTERS) <= {counter for (counter,) in connection.execute("SELECT name FROM counters")}:
        return "a counter is missing"
    if depth is Depth.CATALOGUE:
        return None
    uneven = connection.execute(
        """SELECT page FROM (SELECT page, strokes FROM pages UNION ALL SELECT page, -count FROM ink)
           GROUP BY page HAVING sum(strokes) != 0"""
    ).fetchone()
    return uneven and f"page {uneven[0]} and its ink do not agree"
