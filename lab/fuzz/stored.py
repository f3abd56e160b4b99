"""What comes back from the disk: packed ink, damaged databases and backups."""

import io
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from random import Random

import msgpack

from inkd.devices import CaptureSettings
from inkd.ink import extras_to_wire
from inkd.service import methods
from inkd.service.pipeline import Pipeline
from inkd.store import Store, StoreError, codec
from inkd.store.database import FILE_NAME, in_memory
from inkd.store.salvage import salvage
from inkd.store.soundness import examine, tables
from lab.fuzz import mutation
from lab.fuzz.samples import PAGE, STROKES
from lab.fuzz.target import Parser, Target, of_bytes
from tests.support.livescribe import notebook as zipped


def _decode(blob: bytes) -> None:
    for stroke in codec.decode(blob):
        lengths = {len(channel) for channel in stroke.to_wire().values()}
        assert len(lengths) == 1 and 0 not in lengths, "a stroke's channels are empty or uneven"


def _database() -> bytes:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with (
            closing(Store(folder)) as store,
            closing(Pipeline(store, folder, [], CaptureSettings())) as pipeline,
        ):
            ink = [stroke.to_wire() for stroke in STROKES]
            transfer = methods.call(pipeline, "import.begin", {})
            methods.call(
                pipeline, "import.page", {"strokes": ink, "extras": extras_to_wire(PAGE), **transfer}
            )
            methods.call(pipeline, "import.finish", transfer)
            methods.call(pipeline, "watch.add", {"name": "a", "ink": ink})
        return (folder / FILE_NAME).read_bytes()


def _mutate(image: bytes, random: Random) -> bytes:
    """Mostly one value of one row, so that SQLite itself finds nothing wrong."""
    if random.random() < 0.7:
        with suppress(Exception), closing(in_memory(bytearray(image))) as database:
            rows = {name: database.execute(f"SELECT * FROM {name}") for name in tables(database)}
            table, column, value = random.choice(
                [
                    (name, column[0], value)
                    for name, cursor in rows.items()
                    for column, value in zip(
                        cursor.description, next(iter(cursor.fetchall()), ()), strict=False
                    )
                ]
            )
            if not isinstance(value, bytes):
                value = msgpack.unpackb(mutation.of_msgpack(msgpack.packb([value]), random))[0]
            elif (changed := mutation.of_msgpack(value, random)) != value:
                value = changed
            else:
                value = mutation.of_fields(value, random)
            database.execute(f"UPDATE {table} SET {column} = ?", [value])
            return database.serialize()
    return mutation.of_fields(image, random)


def _salvage(image: bytes) -> None:
    with closing(salvage(bytearray(image)).database) as database:
        examine(database, "what was salvaged")


@contextmanager
def _staging(folder: Path) -> Iterator[Parser]:
    def stage(backup: bytes) -> None:
        try:
            store.stage(io.BytesIO(backup))
        finally:
            store.unstage()

    with closing(Store(folder)) as store:
        yield stage


def _backups() -> list[bytes]:
    return [database := _database(), zipped({FILE_NAME: database, "pcnt/a": b"b"})]


TARGETS = {
    "packed-ink": Target(
        of_bytes(_decode), lambda: [codec.encode(STROKES)], (ValueError,), mutation.of_msgpack
    ),
    "salvage": Target(of_bytes(_salvage), lambda: [_database()], (), _mutate),
    "backup": Target(_staging, _backups, (StoreError,), _mutate),
}
