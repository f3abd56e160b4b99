"""What only a large database does: it is examined in the background, and copied through the disk."""

import io
import shutil
import sqlite3
import threading
import tracemalloc
import zipfile
from contextlib import closing

import pytest

from inkd.devices import CaptureSettings
from inkd.service import methods
from inkd.service.pipeline import Pipeline
from inkd.store import DamageError, Store, image, salvage, scratch, soundness
from inkd.store import store as store_module
from inkd.store.database import in_memory
from inkd.store.soundness import Depth
from tests.store.test_damage import PAGES, STROKES, fill, spoil_ink
from tests.support.pens import line


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """As a power cut leaves it, with most pages in the log."""
    folder, cut = tmp_path_factory.mktemp("live"), tmp_path_factory.mktemp("cut")
    with closing(Store(folder)) as store:
        fill(store, range(1, 10))
    with closing(Store(folder)) as store:
        fill(store, range(10, PAGES + 1))
        with store.transaction() as transaction:
            transaction.put_routes({"device pen": None})
        shutil.copytree(folder, cut, dirs_exist_ok=True)
    return cut


@pytest.fixture
def folder(original, tmp_path, monkeypatch):
    monkeypatch.setattr(store_module, "EXAMINED_AT_ONCE_BYTES", 0)
    monkeypatch.setattr("inkd.service.processor.Processor._process", lambda *_: None)
    return shutil.copytree(original, tmp_path / "data")


@pytest.fixture
def examined(monkeypatch):
    """The examination of the ink waits until this is set."""
    go, examine = threading.Event(), soundness.examine_file
    monkeypatch.setattr(
        soundness,
        "examine_file",
        lambda path, depth: (depth is Depth.INK and go.wait(20), examine(path, depth)),
    )
    yield go
    go.set()


def files(folder):
    return {name: (folder / name).read_bytes() for name in ("inkd.db", "inkd.db-wal")}


@pytest.mark.parametrize("damaged", [False, True])
def test_ink_is_captured_during_the_examination_and_written_only_after_it(folder, examined, damaged):
    if damaged:
        (folder / "inkd.db").write_bytes(spoil_ink((folder / "inkd.db").read_bytes()))
    before = files(folder)
    with closing(Store(folder)) as store, closing(Pipeline(store, folder, [], CaptureSettings())) as pipeline:
        pipeline.pens.stroke("pen", line(), None)
        assert methods.call(pipeline, "status", {})["unsaved"] == 1
        assert pipeline.is_moving(10)
        assert files(folder) == before
        examined.set()
        pipeline.sync()
        assert bool(store.recovery) == damaged
    if damaged:
        assert files(folder / "set-aside/1-damaged") == before
    with closing(Store(folder)) as store:
        store.check()
        assert sum(info.strokes for info in store.pages()) == (PAGES - damaged) * STROKES + 1


def test_a_crash_during_the_examination_uses_no_seq_twice(folder, examined, tmp_path):
    with closing(Store(folder)) as store:
        store.reserve_seq(500)
        crashed = shutil.copytree(folder, tmp_path / "crashed")
        examined.set()
    with closing(Store(crashed)) as store:
        assert store.counter("seq") == 500
        fill(store, [PAGES + 1])
        assert store.counter("seq") == 500
        assert not list(crashed.glob(".*"))


def test_a_damaged_catalogue_is_recovered_before_anything_is_read(folder, examined):
    with closing(sqlite3.connect(folder / "inkd.db", isolation_level=None)) as database:
        database.execute("UPDATE pages SET rotation = 7 WHERE page = 3")
    with closing(Store(folder)) as store:
        assert "the table pages" in store.recovery


def test_a_page_never_comes_back_short_of_ink(folder, examined):
    with closing(sqlite3.connect(folder / "inkd.db", isolation_level=None)) as database:
        database.execute("DELETE FROM ink WHERE page = 3")
    with closing(Store(folder)) as store:
        with pytest.raises(DamageError, match="page 3"):
            store.strokes(3)
        examined.set()


def test_a_database_that_takes_no_writes_is_read_where_it_is(folder, monkeypatch):
    def refuse(_path):
        raise OSError("Read-only file system")

    before = files(folder)
    with monkeypatch.context() as read_only:
        read_only.setattr(store_module, "require_writable", refuse)
        read_only.delattr(store_module, "Image")
        store = Store(folder)
    with closing(store):
        assert len(store.strokes(PAGES)) == STROKES
        assert files(folder) == before
        fill(store, [PAGES + 1])
        assert len(store.pages()) == PAGES + 1


def test_a_long_log_is_read_in_portions(original, monkeypatch):
    whole = image.read_log(original / "inkd.db")
    monkeypatch.setattr(image, "_FRAMES_AT_ONCE", 100)
    assert max(whole.frames.values()) > 2 * 100 * 4096
    assert image.read_log(original / "inkd.db") == whole


def test_a_backup_is_of_one_moment_while_saving_goes_on(folder):
    with closing(Store(folder)) as store, store.frozen() as frozen:
        fill(store, [PAGES + 1])
        totals, pieces = store.backup(frozen, lambda unsaved: unsaved.remove_page(1))
        assert not list(folder.glob(".*"))
        copy = zipfile.ZipFile(io.BytesIO(b"".join(pieces))).read("inkd.db")
    with closing(in_memory(bytearray(copy))) as database:
        soundness.examine(database, "the copy")
        assert database.execute("SELECT count(*) FROM pages").fetchone()[0] == totals["pages"] == PAGES - 1


def test_neither_backup_nor_recovery_holds_the_database_in_memory(folder):
    size = 16 << 20
    with closing(sqlite3.connect(folder / "inkd.db")) as database:
        database.execute("CREATE TABLE later (bulk)")
        database.executemany("INSERT INTO later VALUES (zeroblob(?))", [[size // 64]] * 64)
        database.commit()
    with (folder / "inkd.db").open("r+b") as file:
        file.write(bytes(100))
    tracemalloc.start()
    try:
        with closing(Store(folder)) as store, store.frozen() as frozen:
            assert store.recovery
            assert sum(map(len, store.backup(frozen, lambda _: None)[1])) > size
        assert tracemalloc.get_traced_memory()[1] < size / 2
    finally:
        tracemalloc.stop()


def test_a_disk_that_fills_during_a_recovery_costs_no_ink(folder, monkeypatch):
    def cramped(path, connect=scratch.connect):
        connection = connect(path)
        connection.execute("PRAGMA max_page_count = 40")
        return connection

    monkeypatch.setattr(scratch, "connect", cramped)
    with closing(image.Image(folder / "inkd.db")) as damaged:
        found = salvage.salvage_beside(folder, damaged)
    found.database.close()
    assert (found.strokes, found.lost) == (PAGES * STROKES, 0)
