import random
import shutil
import sqlite3
from contextlib import closing

import pytest

from inkd.ink import Stroke
from inkd.store import PageInfo, Store, StoreError
from inkd.store.database import PAGE_SIZE, in_memory

PAGES, STROKES = 60, 10
FRAME = PAGE_SIZE + 24


def fill(store, pages):
    for page in pages:
        noise = random.Random(page)
        points = 400 if page % 10 == 0 else 20  # Some rows are larger than a database page.
        ink = [
            Stroke.of([page, *(noise.random() for _ in range(points))], [n] * (points + 1))
            for n in range(STROKES)
        ]
        with store.transaction() as t:
            t.put_page(PageInfo(page, "notes", f"title {page}", strokes=STROKES), 0)
            t.put_ink(page, 0, ink)
            t.put_routes({"device pen": page})


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    """A folder as a clean stop leaves it, and one as a power cut does, with ten pages in the log."""
    stopped, cut = tmp_path_factory.mktemp("stopped"), tmp_path_factory.mktemp("cut")
    with closing(Store(stopped)) as store:
        fill(store, range(1, PAGES - 9))
    with closing(sqlite3.connect(stopped / "inkd.db")) as later:
        later.executescript(
            "CREATE TABLE later (a, b PRIMARY KEY) WITHOUT ROWID; INSERT INTO later VALUES (1.5, 'é')"
        )
    with closing(Store(stopped)) as store:
        fill(store, range(PAGES - 9, PAGES + 1))
        shutil.copytree(stopped, cut, dirs_exist_ok=True)
    return {"inkd.db": stopped, "inkd.db-wal": cut}


def overwrite(start, length):
    return lambda data: data[:start] + random.Random(0).randbytes(length) + data[start + length :]


def spoil_ink(data):
    with closing(in_memory(bytearray(data))) as database:
        (ink,) = database.execute("SELECT strokes FROM ink WHERE page = 7").fetchone()
    return data.replace(ink, ink[:-1] + bytes([ink[-1] ^ 1]))


def survivors(originals, folder, name, harm):
    """The pages that come back whole, and the store's account. No page may come back with wrong ink."""
    shutil.copytree(originals[name], folder, dirs_exist_ok=True)
    (folder / name).write_bytes(harm((folder / name).read_bytes()))
    before = {path.name: path.read_bytes() for path in folder.iterdir() if not path.name.endswith("shm")}
    with closing(Store(folder)) as store:
        whole = [info for info in store.pages() if info.strokes]
        for info in whole:
            assert [(s.x[0], s.y[0]) for s in store.strokes(info.page)] == [
                (info.page, n) for n in range(STROKES)
            ]
        fill(store, [store.counter("page") + 1])
        store.check()
        if store.recovery:
            for kept, data in before.items():
                assert (folder / "set-aside/1-damaged" / kept).read_bytes() == data
    with closing(Store(folder)) as again:
        assert again.recovery is None
    return whole, store.recovery


@pytest.mark.parametrize(
    ("name", "harm", "least"),
    [
        pytest.param("inkd.db", overwrite(0, 100), PAGES, id="header"),
        pytest.param("inkd.db", overwrite(0, PAGE_SIZE), PAGES, id="schema"),
        pytest.param("inkd.db", overwrite(0, 16 * PAGE_SIZE), 50, id="every root"),
        pytest.param("inkd.db", overwrite(20 * PAGE_SIZE, 2 * PAGE_SIZE), 40, id="middle"),
        pytest.param("inkd.db", spoil_ink, PAGES - 1, id="one byte of ink"),
        pytest.param("inkd.db", lambda data: data[: len(data) * 3 // 4 + 7], 25, id="cut short"),
        pytest.param("inkd.db", lambda data: b"", 0, id="emptied"),
        pytest.param("inkd.db-wal", overwrite(0, 32), PAGES, id="log header"),
        pytest.param("inkd.db-wal", overwrite(3 * FRAME, 100), PAGES - 1, id="log frame"),
    ],
)
def test_damage_is_set_aside_untouched_and_the_rest_recovered(originals, tmp_path, name, harm, least):
    whole, recovery = survivors(originals, tmp_path, name, harm)
    assert recovery
    assert len(whole) >= least


def test_a_lost_header_loses_no_title_route_or_later_table(originals, tmp_path):
    whole, _ = survivors(originals, tmp_path, "inkd.db", overwrite(0, 100))
    assert [info.title for info in whole] == [f"title {page}" for page in range(1, PAGES + 1)]
    with closing(sqlite3.connect(tmp_path / "inkd.db")) as recovered:
        assert recovered.execute("SELECT * FROM later").fetchall() == [(1.5, "é")]


def test_a_torn_last_transaction_is_not_damage(originals, tmp_path):
    whole, recovery = survivors(
        originals, tmp_path, "inkd.db-wal", lambda log: overwrite(len(log) - FRAME - 99, 9)(log)
    )
    assert (len(whole), recovery) == (PAGES - 1, None)


def test_random_damage_never_stops_a_start_or_changes_ink(originals, tmp_path):
    noise = random.Random(1)
    for trial in range(25):
        start, length = noise.randrange(100, 30 * PAGE_SIZE), noise.choice([1, 8, 512, 5000])
        whole, _ = survivors(
            originals, tmp_path / str(trial), noise.choice(list(originals)), overwrite(start, length)
        )
        assert len(whole) >= 35


def test_a_newer_database_is_refused_even_if_damaged(originals, tmp_path):
    data = bytearray((originals["inkd.db"] / "inkd.db").read_bytes()[: 3 * PAGE_SIZE])
    data[63] = 99
    (tmp_path / "inkd.db").write_bytes(data)
    with pytest.raises(StoreError, match="newer inkd"):
        Store(tmp_path)
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("inkd.db", data)]
