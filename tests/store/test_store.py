import sqlite3
from contextlib import closing

import pytest

from inkd.ink import Stroke, strokes_from_wire
from inkd.store import Event, PageInfo, Store, StoreError, database, transaction
from tests.support.needs import real_records


def put(store, page, first, strokes):
    with store.transaction() as t:
        t.put_page(PageInfo(page, "notes", strokes=first + len(strokes)), first)
        t.put_ink(page, first, strokes)


def sql(folder, query):
    with closing(sqlite3.connect(folder / "inkd.db", isolation_level=None)) as connection:
        return connection.execute(query).fetchall()


def test_small_batches_are_compacted_in_order(tmp_path):
    with closing(Store(tmp_path)) as store:
        for n in range(100):
            put(store, 1, n, [Stroke.of([n], [n * 0.0375])])
        assert [(s.x[0], s.y[0]) for s in store.strokes(1)] == [(n, n * 0.0375) for n in range(100)]
    assert sql(tmp_path, "SELECT count(*) FROM ink")[0][0] <= 12


def test_real_ink_is_exact_and_takes_under_four_bytes_a_point(tmp_path):
    pages = [record["strokes"] for record in real_records("data/notebooks/english.jsonl.gz")]
    with closing(Store(tmp_path)) as store:
        for page, strokes in enumerate(pages):
            put(store, page, 0, strokes_from_wire(strokes))
            assert [stroke.to_wire() for stroke in store.strokes(page)] == strokes
    points = sum(len(stroke["x"]) for strokes in pages for stroke in strokes)
    assert sum(file.stat().st_size for file in tmp_path.iterdir()) < 4 * points


def test_a_failed_transaction_changes_nothing(tmp_path):
    with closing(Store(tmp_path)) as store:
        with pytest.raises(StoreError, match="cannot write"), store.transaction() as t:
            t.put_page(PageInfo(1, "notes"), 0)
            t.put_ink(2, 0, [Stroke.of([1], [1])])
        assert store.pages() == []


def test_a_folder_has_one_user(tmp_path):
    with closing(Store(tmp_path)), pytest.raises(StoreError, match="already using"):
        Store(tmp_path)
    Store(tmp_path).close()


def test_an_old_format_is_migrated_and_a_newer_one_refused_untouched(tmp_path, monkeypatch):
    with closing(Store(tmp_path)) as store:
        put(store, 1, 0, [Stroke.of([1], [2])])
    with monkeypatch.context() as later:
        later.setattr(database, "MIGRATIONS", [*database.MIGRATIONS, "CREATE TABLE more (x)"])
        with closing(Store(tmp_path)) as store:
            assert len(store.strokes(1)) == 1
    assert sql(tmp_path, "SELECT * FROM more") == []
    before = (tmp_path / "inkd.db").read_bytes()
    with pytest.raises(StoreError, match="newer inkd"):
        Store(tmp_path)
    assert (tmp_path / "inkd.db").read_bytes() == before


def test_another_programs_database_is_refused(tmp_path):
    sql(tmp_path, "CREATE TABLE theirs (x)")
    with pytest.raises(StoreError, match="another program"):
        Store(tmp_path)


def test_the_event_log_forgets_its_oldest(tmp_path, monkeypatch):
    monkeypatch.setattr(transaction, "EVENT_LOG_LIMIT", 3)
    with closing(Store(tmp_path)) as store:
        for seq in range(1, 6):
            with store.transaction() as t:
                t.log([Event("page", {"page": 1}, seq)])
        assert [event.seq for event in store.events(0, 9, 9)] == [3, 4, 5]
        assert store.counter("forgotten_seq") == 2
