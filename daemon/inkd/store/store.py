"""The open store. Any thread may use it, and reading never waits for a write.

While the disk takes no writes, reading goes to a stand-in in memory, and each transaction tries the disk.
"""

import errno
import logging
import os
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import IO, Any, Literal

import msgpack

from inkd.ink import Stroke
from inkd.scripts import SCRIPTS
from inkd.store import archive, codec, soundness, swap
from inkd.store.annotations import Annotation
from inkd.store.database import (
    FILE_NAME,
    DamageError,
    DiskError,
    StoreError,
    connect,
    empty_database,
    explained,
    in_memory,
    lock_folder,
    migrate,
    wal_of,
)
from inkd.store.edits import Edits, read_edits
from inkd.store.image import read_image
from inkd.store.models import Models
from inkd.store.originals import Originals
from inkd.store.records import Background, Event, NotebookSettings, OpenStroke, PageInfo, StoredWatch
from inkd.store.salvage import salvage
from inkd.store.transaction import Transaction, strokes_of

log = logging.getLogger(__name__)

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EROFS)


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.originals = Originals(folder)
        self.models = Models(folder)
        self.damage: str | None = None
        """What was found wrong, until `recover` has dealt with it."""
        self.on_damage: Callable[[], None] = lambda: None
        self.recovery: str | None = None
        """What the last recovery did, in words for the owner."""
        self._path = folder / FILE_NAME
        self._writing, self._reading = threading.Lock(), threading.Lock()
        self._claim: int | None = None
        self._writer: sqlite3.Connection | None = None
        self._reader = empty_database()
        # Whether the stand-in must become the file, and the connections to the file that it replaces.
        self._unwritten = False
        self._retired: list[sqlite3.Connection] = []
        try:
            with explained(f"use the data folder {folder}"):
                try:
                    self._claim = lock_folder(folder)
                    self.originals.clear_drafts()
                    swap.abandon(folder)
                    swap.finish(folder)
                except OSError as error:
                    if error.errno not in _NO_ROOM:
                        raise
            self._load()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        with self._writing, self._reading:
            for connection in filter(None, [self._reader, self._writer, *self._retired]):
                connection.close()
            if self._claim is not None:
                os.close(self._claim)
                self._claim = None

    @contextmanager
    def transaction(self) -> Iterator[Transaction]:
        """All of it is on disk when the block ends, or none of it and StoreError is raised."""
        with self._writing, self._watching(f"write to {self._path}"):
            if self.damage:
                raise DamageError(self.damage)
            writer = self._writer or self._attach()
            self._check_file_is_ours()
            writer.execute("BEGIN IMMEDIATE")
            try:
                yield Transaction(writer)
                writer.commit()
            finally:
                writer.rollback()

    def check(self) -> None:
        """Read everything afresh. Raises DamageError, after which the store awaits `recover`."""
        with self._watching(f"read {self._path}"):
            with self._writing:
                if self._writer is None:
                    return  # Nothing was written since it was examined.
                self._check_file_is_ours()
                soundness.examine_log(self._path)
            soundness.examine_file(self._path, with_events=True)

    def recover(self, seq: int) -> None:
        """Go on with what can be read. The log of events starts again after `seq`."""
        with self._writing:
            if self.damage and not self._unwritten:
                self._salvage(self.damage)
                with self._reading:
                    Transaction(self._reader).start_after(0, seq)
            self.damage = None

    def backup(self, add_unsaved: Callable[[Transaction], None]) -> tuple[dict[str, int], archive.Pieces]:
        """How many pages and strokes the backup holds, and its bytes."""
        with closing(in_memory()) as copy:
            with self._writing, self._watching(f"read {self._path}"):
                if self._writer:
                    self._writer.backup(copy)
                else:
                    with self._reading:
                        self._reader.backup(copy)
                soundness.examine(copy, self._path)
                copy.execute("PRAGMA foreign_keys = ON")
                add_unsaved(Transaction(copy))
            return _totals(copy), archive.pieces(self.folder, copy.serialize())

    def stage(self, upload: IO[bytes]) -> None:
        """Unpack and examine a backup for `restore`. It changes nothing that is in use."""
        with explained("unpack the backup"):
            incoming = swap.begin(self.folder)
            archive.unpack(upload, incoming)
            with (incoming / FILE_NAME).open("rb") as file:
                soundness.examine_header(file.read(100), "the backup")
            with closing(sqlite3.connect(incoming / FILE_NAME)) as staged:
                soundness.examine(staged, "the backup")
            (incoming / FILE_NAME).chmod(0o600)

    def unstage(self) -> None:
        swap.abandon(self.folder)

    def restore(self, seq: int) -> Path:
        """Put the staged backup in place, and return where the notes so far were set aside."""
        page = self.counter("page")
        with self._writing, explained("restore the backup"):
            with closing(connect(self.folder / swap.INCOMING / FILE_NAME)) as staged:
                Transaction(staged).start_after(page, seq)
                Transaction(staged).mark_all_announced()
            aside = swap.commit(self.folder, "before-restore")
            self._read_from(empty_database()).close()
            if self._writer:
                self._writer.close()
                self._writer = None
            try:
                swap.finish(self.folder)
            finally:
                self._load()
        return aside

    def counter(self, name: Literal["page", "seq", "forgotten_seq"]) -> int:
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
        with self._reading, self._watching(f"read {self._path}"):
            return list(map(Annotation.from_row, self._reader.execute("SELECT * FROM annotations")))

    def strokes(self, page: int) -> list[Stroke]:
        rows = self._rows("SELECT * FROM ink WHERE page = ? ORDER BY first", page)
        with self._watching(f"read page {page}"):
            return [stroke for row in rows for stroke in strokes_of(row)]

    def edits(self) -> dict[int, Edits]:
        with self._reading, self._watching(f"read {self._path}"):
            return read_edits(self._reader)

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
                raise DamageError(f"an event in {self._path} is damaged") from None

    def _rows(self, query: str, *values: object) -> list[Any]:
        with self._reading, self._watching(f"read {self._path}"):
            return self._reader.execute(query, values).fetchall()

    @contextmanager
    def _watching(self, what: str) -> Iterator[None]:
        try:
            with explained(what):
                yield
        except DamageError as error:
            self.damage = self.damage or str(error)
            self.on_damage()
            raise

    def _load(self) -> None:
        """Examine the file before anything can write to it."""
        accepted = self.folder / swap.ACCEPTED / FILE_NAME
        path = accepted if accepted.exists() else self._path
        try:
            if path.exists():
                self._examine(path)
            elif wal_of(path).exists():
                raise DamageError(f"{path} is missing")
            else:
                self._unwritten = True
        except DamageError as error:
            self._salvage(str(error))
        with suppress(DiskError), explained(f"open {self._path}"):
            self._attach()

    def _examine(self, path: Path) -> None:
        with explained(f"read {path}"), path.open("rb") as file:
            soundness.examine_header(file.read(100), path)
        soundness.examine_log(path)
        with suppress(DiskError), explained(f"open {path}"):
            if path == self._path:
                _require_writable(path)
                soundness.examine_file(path)
                self._read_from(connect(path)).close()
                return
        with explained(f"read {path}"):
            stand_in = in_memory(read_image(path))
            self._read_from(stand_in).close()
            soundness.examine(stand_in, path)
            migrate(stand_in)

    def _salvage(self, cause: str) -> None:
        with explained(f"read {self._path}"):
            image = read_image(self._path)
        if self._writer and not self._file_is_ours():
            # Our connection can still read a file that has lost its name.
            with suppress(sqlite3.Error):
                image = bytearray(self._writer.serialize())
        with suppress(DamageError):
            soundness.examine_header(bytes(image[:100]), self._path)
        found = salvage(image)
        # Closing them now would fold the log into the damaged file. SQLite leaves a file that has moved.
        self._retired += filter(None, [self._read_from(found.database), self._writer])
        self._writer, self._unwritten = None, True
        self.recovery = (
            f"{cause}. Strokes recovered: {found.strokes:,}; known to be lost: {found.lost:,} "
            "(there may be more). "
            f"The damaged files are kept in {self.folder / swap.SET_ASIDE}."
        )
        log.error("%s", self.recovery)

    def _attach(self) -> sqlite3.Connection:
        if self._claim is None:
            self._claim = lock_folder(self.folder)
        if self._unwritten:
            self._write_stand_in()
        swap.finish(self.folder)
        while self._retired:
            self._retired.pop().close()
        _require_writable(self._path)
        self._read_from(connect(self._path)).close()
        self._identity = self._path.stat()
        self._writer = connect(self._path)
        return self._writer

    def _write_stand_in(self) -> None:
        if self._path.exists() and not self.recovery:
            raise StoreError(f"{self._path} appeared after inkd started; make a backup, then restart inkd")
        try:
            draft = swap.begin(self.folder) / FILE_NAME
            draft.touch(0o600)
            with self._reading:
                image = self._reader.serialize()
            draft.write_bytes(image)
            swap.commit(self.folder, "damaged")
        finally:
            swap.abandon(self.folder)
        self._unwritten = False

    def _read_from(self, connection: sqlite3.Connection) -> sqlite3.Connection:
        """Returns the connection that was read from so far."""
        with self._reading:
            previous, self._reader = self._reader, connection
        return previous

    def _file_is_ours(self) -> bool:
        return self._path.exists() and os.path.samestat(self._path.stat(), self._identity)

    def _check_file_is_ours(self) -> None:
        if not self._file_is_ours():
            raise DamageError(f"{self._path} was removed or replaced while inkd was using it")


def _require_writable(path: Path) -> None:
    """SQLite would open the file for reading only, and stay that way when the disk is writable again."""
    if not (os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)):
        code = errno.EROFS if os.statvfs(path.parent).f_flag & os.ST_RDONLY else errno.EACCES
        raise OSError(code, os.strerror(code))


def _totals(connection: sqlite3.Connection) -> dict[str, int]:
    pages, strokes = connection.execute(
        "SELECT count(*), total(strokes) FROM pages WHERE NOT binned"
    ).fetchone()
    return {"pages": pages, "strokes": int(strokes)}
