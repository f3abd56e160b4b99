"""Opening the database: its lock, its settings and its format version."""

import fcntl
import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

FILE_NAME = "inkd.db"
APPLICATION_ID = int.from_bytes(b"inkd")

# Script N turns format N into format N + 1. A released script never changes.
MIGRATIONS = [
    """
    CREATE TABLE counters (name TEXT PRIMARY KEY, value INTEGER NOT NULL) WITHOUT ROWID;
    INSERT INTO counters VALUES ('page', 0), ('seq', 0), ('events', 0), ('forgotten_seq', 0);
    CREATE TABLE notebooks (name TEXT PRIMARY KEY) WITHOUT ROWID;
    CREATE TABLE pages (
        page INTEGER PRIMARY KEY,
        notebook TEXT NOT NULL,
        title TEXT,
        address TEXT,
        strokes INTEGER NOT NULL,
        revision INTEGER NOT NULL,
        binned INTEGER NOT NULL,
        announced INTEGER NOT NULL DEFAULT 0
    );
    CREATE TABLE ink (
        page INTEGER NOT NULL REFERENCES pages ON DELETE CASCADE,
        first INTEGER NOT NULL,
        strokes BLOB NOT NULL,
        UNIQUE (page, first)
    );
    CREATE TABLE routes (source TEXT PRIMARY KEY, page INTEGER NOT NULL) WITHOUT ROWID;
    CREATE TABLE pens (device TEXT PRIMARY KEY, notebook TEXT NOT NULL) WITHOUT ROWID;
    CREATE TABLE receipts (key TEXT PRIMARY KEY, value BLOB NOT NULL) WITHOUT ROWID;
    CREATE TABLE open_strokes (device TEXT PRIMARY KEY, address TEXT, ink BLOB NOT NULL);
    CREATE TABLE watches (
        watch INTEGER PRIMARY KEY AUTOINCREMENT,
        name TEXT NOT NULL UNIQUE,
        ink BLOB NOT NULL,
        method TEXT NOT NULL,
        threshold REAL,
        grid REAL,
        notebook TEXT
    );
    CREATE TABLE events (
        seq INTEGER PRIMARY KEY,
        count INTEGER NOT NULL,
        topic TEXT NOT NULL,
        fields BLOB NOT NULL
    );
    """,
]


class StoreError(Exception):
    """The notes cannot be read or written. The message names the cause."""


@contextmanager
def explained(what: str) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, OSError) as error:
        raise StoreError(f"cannot {what}: {getattr(error, 'strerror', None) or error}") from error


def lock_folder(folder: Path) -> int:
    """Make the folder and claim it until the returned descriptor is closed or the process dies."""
    with explained(f"use the data folder {folder}"):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(descriptor)
            raise StoreError(f"another inkd is already using {folder}") from None
    return descriptor


def connect(path: Path) -> sqlite3.Connection:
    """A connection to the database in today's format. A database that we refuse is left untouched."""
    with explained(f"open {path}"):
        if not path.exists():
            path.touch(0o600)
        connection = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
        try:
            version = _format_version(connection, path)
            connection.executescript(
                "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;"
                "PRAGMA journal_size_limit = 4194304"
            )
            for reached, script in enumerate(MIGRATIONS[version:], version + 1):
                connection.executescript(
                    f"BEGIN; {script}; PRAGMA application_id = {APPLICATION_ID};"
                    f"PRAGMA user_version = {reached}; COMMIT"
                )
        except BaseException:
            connection.close()
            raise
    return connection


def _format_version(connection: sqlite3.Connection, path: Path) -> int:
    application, version, tables = connection.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if tables and application != APPLICATION_ID:
        raise StoreError(f"{path} is another program's database")
    if version > len(MIGRATIONS):
        raise StoreError(
            f"{path} has format {version}, written by a newer inkd; "
            f"this one reads up to format {len(MIGRATIONS)}. Upgrade inkd."
        )
    return int(version)
