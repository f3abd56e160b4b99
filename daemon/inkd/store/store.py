"""The open store. Any thread may use it, and reading never waits for a write.

While the disk takes no writes, reading goes to the file if SQLite can open it, or else to a stand-in in
memory, and each transaction tries the disk.
"""

import errno
import logging
import os
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import IO

from inkd.store import archive, reservation, scratch, snapshot, soundness, swap
from inkd.store.contents import Contents, Counter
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
    read_only,
    require_writable,
    wal_of,
)
from inkd.store.image import Image
from inkd.store.models import Models
from inkd.store.originals import Originals
from inkd.store.salvage import salvage_beside
from inkd.store.soundness import Depth
from inkd.store.transaction import Transaction

log = logging.getLogger(__name__)

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EROFS)
# The ink of a larger database is examined in the background, so that capture need not wait.
EXAMINED_AT_ONCE_BYTES = 4 << 20


class Store(Contents):
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.originals = Originals(folder)
        self.models = Models(folder)
        self.damage: str | None = None
        """What was found wrong, until `recover` has dealt with it."""
        self.on_damage: Callable[[], None] = lambda: None
        self.recovery: str | None = None
        """What the last recovery did, in words for the owner."""
        self.occupied = False
        """Whether writes are waiting for the examination at start, or for a recovery."""
        self._path = folder / FILE_NAME
        self._reserved = 0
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
                    scratch.clear(folder)
                    swap.abandon(folder)
                    swap.finish(folder)
                except OSError as error:
                    if error.errno not in _NO_ROOM:
                        raise
                self._reserved = reservation.highest(folder)
            self._load(in_a_hurry=True)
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
                if self._reserved:
                    Transaction(writer).reserve_seq(self.counter("seq"))
                yield Transaction(writer)
                writer.commit()
            finally:
                writer.rollback()
            if self._reserved:
                self._reserved = 0
                with suppress(OSError):
                    reservation.clear(self.folder)

    def reserve_seq(self, seq: int) -> None:
        """For the start: it does not wait for the examination. A disk that refuses is passed over."""
        with suppress(StoreError, OSError):
            if self.occupied or self.damage:
                reservation.make(self.folder, seq)
                self._reserved = seq
            else:
                with self.transaction() as transaction:
                    transaction.reserve_seq(seq)

    def counter(self, name: Counter) -> int:
        return max(super().counter(name), self._reserved if name == "seq" else 0)

    def check(self) -> None:
        """Read everything afresh. Raises DamageError, after which the store awaits `recover`."""
        with self._watching(f"read {self._path}"):
            with self._writing:
                if self._writer is None:
                    return  # Nothing was written since it was examined.
                self._check_file_is_ours()
                soundness.examine_log(self._path)
            soundness.examine_file(self._path, Depth.EVENTS)

    def recover(self, seq: int) -> None:
        """Go on with what can be read. The log of events starts again after `seq`."""
        with self._writing, self._occupying():
            if self.damage and not self._unwritten:
                self._salvage(self.damage)
                with self._reading:
                    Transaction(self._reader).start_after(0, seq)
            self.damage = None

    @contextmanager
    def frozen(self) -> Iterator[sqlite3.Connection]:
        """The database as it is now, for `backup`. Later writes do not show in it."""
        with ExitStack() as held:
            held.enter_context(self._writing)
            with self._watching(f"read {self._path}"):
                if self.damage:
                    raise DamageError(self.damage)
                source = self._reader
                if self._writer:  # Then the file's log keeps this moment, and saving can go on.
                    self._check_file_is_ours()
                    with held.pop_all():
                        source = held.enter_context(closing(read_only(self._path)))
                        source.executescript("BEGIN; SELECT * FROM counters")
            yield source

    def backup(
        self, frozen: sqlite3.Connection, add_unsaved: snapshot.Amendment
    ) -> tuple[snapshot.Totals, archive.Pieces]:
        """How many pages and strokes the backup holds, and its bytes."""
        with self._watching(f"read {self._path}"):
            totals, copy = snapshot.copy_of(frozen, self._path, add_unsaved)
        return totals, archive.pieces(self.folder, copy)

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

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        with self._reading, self._watching(f"read {self._path}"):
            yield self._reader

    @contextmanager
    def _watching(self, what: str) -> Iterator[None]:
        try:
            with explained(what):
                yield
        except DamageError as error:
            self.damage = self.damage or str(error)
            self.on_damage()
            raise

    @contextmanager
    def _occupying(self) -> Iterator[None]:
        self.occupied = True
        try:
            yield
        finally:
            self.occupied = False

    def _load(self, in_a_hurry: bool = False) -> None:
        """Examine the file before anything can write to it. In a hurry, reading may begin sooner."""
        accepted = self.folder / swap.ACCEPTED / FILE_NAME
        path = accepted if accepted.exists() else self._path
        depth = Depth.INK
        try:
            if path.exists():
                depth = self._examine(path, in_a_hurry)
            elif wal_of(path).exists():
                raise DamageError(f"{path} is missing")
            else:
                self._unwritten = True
        except DamageError as error:
            self._salvage(str(error))
        with suppress(DiskError), explained(f"open {self._path}"):
            self._attach()
        if depth < Depth.INK:
            self._writing.acquire()
            self.occupied = True
            threading.Thread(target=self._examine_ink, name="examiner", daemon=True).start()

    def _examine(self, path: Path, in_a_hurry: bool) -> Depth:
        """Returns how far it went."""
        with explained(f"read {path}"), path.open("rb") as file:
            soundness.examine_header(header := file.read(100), path)
            large = file.seek(0, os.SEEK_END) > EXAMINED_AT_ONCE_BYTES
        soundness.examine_log(path)
        depth = Depth.CATALOGUE if in_a_hurry and large and soundness.opens_unchanged(header) else Depth.INK
        with suppress(DiskError), explained(f"open {path}"):
            if path == self._path:
                require_writable(path)
                soundness.examine_file(path, depth)
                self._read_from(connect(path)).close()
                return depth
        with suppress(DiskError), explained(f"open {path}"):
            if path == self._path and soundness.opens_unchanged(header):
                self._read_from(read_only(path, idle=True)).close()
                soundness.examine(self._reader, path)
                return Depth.INK
        with explained(f"read {path}"), closing(Image(path)) as image:
            stand_in = in_memory(image[:])
            self._read_from(stand_in).close()
            soundness.examine(stand_in, path)
            migrate(stand_in)
        return Depth.INK

    def _examine_ink(self) -> None:
        """It was handed the writing lock. A file that cannot be read to its end counts as damaged."""
        try:
            soundness.examine_file(self._path, Depth.INK)
        except Exception as error:
            self.damage = self.damage or str(error)
        finally:
            self.occupied = False
            self._writing.release()
        if self.damage:
            self.on_damage()

    def _salvage(self, cause: str) -> None:
        with explained(f"read {self._path}"), closing(Image(self._path)) as file:
            image: Image | bytearray = file
            if self._writer and not self._file_is_ours():
                # Our connection can still read a file that has lost its name.
                with suppress(sqlite3.Error):
                    image = bytearray(self._writer.serialize())
            with suppress(DamageError):
                soundness.examine_header(bytes(image[:100]), self._path)
            found = salvage_beside(self.folder, image)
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
            with self._occupying():
                self._write_stand_in()
        swap.finish(self.folder)
        while self._retired:
            self._retired.pop().close()
        require_writable(self._path)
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
            with closing(scratch.connect(draft)) as copy, self._reading:
                self._reader.backup(copy)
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
