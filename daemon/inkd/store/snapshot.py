"""The database at one moment, copied for a backup while saving goes on."""

import io
import sqlite3
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import IO

from inkd.store import scratch, soundness
from inkd.store.database import DiskError, explained, in_memory, size_of
from inkd.store.transaction import Transaction

Totals = dict[str, int]
Amendment = Callable[[Transaction], None]


def copy_of(source: sqlite3.Connection, path: Path, amend: Amendment) -> tuple[Totals, IO[bytes]]:
    """Examined and amended. It lies beside `path`, or in memory if the disk has no room or takes no write."""
    with (
        suppress(DiskError),
        explained(f"copy {path}"),
        scratch.file(path.parent, size_of(source)) as spare,
    ):
        with closing(scratch.connect(spare)) as copy:
            totals = _fill(copy, source, path, amend)
            copy.execute("PRAGMA wal_checkpoint(TRUNCATE)")  # Closing would hide a failure.
        return totals, spare.open("rb")
    with closing(in_memory()) as copy:
        return _fill(copy, source, path, amend), io.BytesIO(copy.serialize())


def _fill(copy: sqlite3.Connection, source: sqlite3.Connection, path: Path, amend: Amendment) -> Totals:
    source.backup(copy)
    soundness.examine(copy, path)
    copy.executescript("PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON; BEGIN")
    amend(Transaction(copy))
    copy.commit()
    pages, strokes = copy.execute("SELECT count(*), total(strokes) FROM pages WHERE NOT binned").fetchone()
    return {"pages": pages, "strokes": int(strokes)}
