"""Opening the database: its lock, its settings and its format version."""

import errno
import fcntl
import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

FILE_NAME = "inkd.db"
INDEX = "index"
APPLICATION_ID = int.from_bytes(b"inkd")
PAGE_SIZE = 4096
COUNTERS = ("page", "seq", "events", "forgotten_seq")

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
        announced INTEGER NOT NULL DEFAULT 0,
        rotation INTEGER NOT NULL DEFAULT 0,
        background BLOB
    );
    CREATE TABLE ink (
        page INTEGER NOT NULL REFERENCES pages ON DELETE CASCADE,
        first INTEGER NOT NULL,
        count INTEGER NOT NULL,
        strokes BLOB NOT NULL,
        checksum INTEGER NOT NULL,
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
        notebook TEXT,
        text TEXT
    );
    CREATE TABLE events (
        seq INTEGER PRIMARY KEY,
        count INTEGER NOT NULL,
        topic TEXT NOT NULL,
        fields BLOB NOT NULL
    );
    CREATE TABLE fixes (
        page INTEGER NOT NULL REFERENCES pages ON DELETE CASCADE,
        strokes BLOB NOT NULL,
        text TEXT NOT NULL,
        UNIQUE (page, strokes)
    );
    CREATE TABLE rejections (
        page INTEGER NOT NULL REFERENCES pages ON DELETE CASCADE,
        stroke INTEGER NOT NULL,
        UNIQUE (page, stroke)
    );
    CREATE TABLE transcriptions (
        page INTEGER NOT NULL REFERENCES pages ON DELETE CASCADE,
        author TEXT NOT NULL,
        lines BLOB NOT NULL,
        background BLOB,
        UNIQUE (page, author)
    );
    CREATE TABLE notebook_settings (
        notebook TEXT PRIMARY KEY,
        marks INTEGER NOT NULL,
        script TEXT NOT NULL
    ) WITHOUT ROWID;
    CREATE TABLE annotations (
        annotation INTEGER PRIMARY KEY,
        page INTEGER NOT NULL REFERENCES pages ON DELETE CASCADE,
        fields BLOB NOT NULL,
        checksum INTEGER NOT NULL
    );
    """,
]


class StoreError(Exception):
    """The notes cannot be read or written. The message names the cause."""


class DamageError(StoreError):
    """The database no longer holds what was written."""


class DiskError(StoreError):
    """The disk is full, read-only or failing. That may pass."""


@contextmanager
def explained(what: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise DiskError(f"cannot {what}: {error.strerror or error}") from error
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        kind = DamageError if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB) else DiskError
        raise kind(f"cannot {what}: {error}") from error


def wal_of(database: Path) -> Path:
    return Path(f"{database}-wal")


def lock_folder(folder: Path) -> int:
    """Make the folder and claim it until the returned descriptor is closed or the process dies."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise StoreError(f"another inkd is already using {folder}") from None
    return descriptor


def connect(path: Path) -> sqlite3.Connection:
    """A connection to an examined database, brought up to today's format."""
    connection = _opened(path, "mode=rw")
    try:
        # Deleted rows are wiped, or a salvage would bring them back.
        connection.executescript(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;"
            "PRAGMA journal_size_limit = 4194304; PRAGMA secure_delete = ON;"
            "PRAGMA cache_size = -256"  # KiB. The kernel caches the file anyway.
        )
        migrate(connection)
    except BaseException:
        connection.close()
        raise
    return connection


def in_memory(image: bytearray | None = None) -> sqlite3.Connection:
    connection = sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)
    if image:
        image[18:20] = b"\1\1"  # A database in memory cannot be in WAL mode.
        connection.deserialize(image)
    return connection


def read_only(path: Path, idle: bool = False) -> sqlite3.Connection:
    """If nothing writes to the file, which `idle` promises, it needs no new files beside it."""
    mode = "immutable=1" if idle and not wal_of(path).exists() else "mode=ro"
    return _opened(path, mode)


def _opened(path: Path, mode: str) -> sqlite3.Connection:
    uri = f"{path.absolute().as_uri()}?{mode}"
    return sqlite3.connect(uri, uri=True, isolation_level=None, check_same_thread=False)


def empty_database(connection: sqlite3.Connection | None = None) -> sqlite3.Connection:
    """In memory, unless a connection to an empty file is given."""
    connection = connection or in_memory()
    connection.execute(f"PRAGMA page_size = {PAGE_SIZE}")
    migrate(connection)
    return connection


def size_of(connection: sqlite3.Connection) -> int:
    (size,) = connection.execute("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size")
    return int(size[0])


def require_writable(path: Path) -> None:
    """SQLite would open the file for reading only, and stay that way when the disk is writable again."""
    if not (os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)):
        code = errno.EROFS if os.statvfs(path.parent).f_flag & os.ST_RDONLY else errno.EACCES
        raise OSError(code, os.strerror(code))


def migrate(connection: sqlite3.Connection) -> None:
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    for reached, script in enumerate(MIGRATIONS[version:], version + 1):
        connection.executescript(
            f"BEGIN; {script}; PRAGMA application_id = {APPLICATION_ID};"
            f"PRAGMA user_version = {reached}; COMMIT"
        )


def refuse_newer(version: int, name: object) -> None:
    if version > len(MIGRATIONS):
        raise StoreError(
            f"{name} has format {version}, written by a newer inkd; "
            f"this one reads up to format {len(MIGRATIONS)}. Upgrade inkd."
        )
