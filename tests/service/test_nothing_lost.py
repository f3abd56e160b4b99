import asyncio
import os
import resource
import socket
import sqlite3
import time
from contextlib import closing, contextmanager

import pytest

from inkd.demo.handwriting import write_word
from inkd.devices import CaptureSettings, parse_spec
from inkd.service import server
from inkd.service.errors import RequestError
from inkd.service.pipeline import Pipeline
from inkd.store import Store
from lab.kills import Trial
from tests.support.daemon import Connection
from tests.support.pens import line, reports

WORD = [stroke.to_wire() for stroke in write_word("invoice", seed=2)]


@contextmanager
def full_disk():
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.fixture
def quiet(capfd):
    """pytest captures into a file, which a full disk would refuse."""
    with capfd.disabled():
        yield


def ruin(path, start=0):
    with path.open("r+b") as file:
        file.seek(start)
        file.write(b"\xff" * (path.stat().st_size - start))


def test_kills_lose_nothing_that_was_announced(tmp_path_factory):
    tally = Trial(tmp_path_factory.mktemp("k"), seed=0).run(kills=3)
    assert tally.faults == []


def test_a_stroke_that_is_still_open_is_saved_and_not_doubled(inkd):
    for x in range(3):
        inkd.pipeline.pens.point("pen", x, 5, 1000 + x, None, None)
    inkd.restart()
    inkd.restart()
    assert [stroke["x"] for stroke in inkd.call("page.get", page=1)["strokes"]] == [[0, 1, 2]]
    inkd.pipeline.pens.point("pen", 10, 20, 2000, None, None)
    inkd.pipeline.saver.flush()
    inkd.write([line()])
    inkd.restart()
    assert inkd.counts() == {1: 2}


@pytest.mark.parametrize("before", ["nothing", "notes", "damage"])
def test_a_disk_that_is_full_at_start_is_reported_and_used_once_it_clears(inkd, quiet, before):
    inkd.write([line(y=20)])
    inkd.close()
    database = inkd.folder / "inkd.db"
    if before == "nothing":
        database.unlink()
    elif before == "damage":
        database.write_bytes(bytes(100) + database.read_bytes()[100:])
    with full_disk():
        inkd.open()
        inkd.write([line(y=30)])
        with pytest.raises(RequestError, match="kept in memory"):
            inkd.call("sync")
        status, backup = inkd.call("status"), inkd.call("backup.begin")
    strokes = 1 if before == "nothing" else 2
    assert status["storage_error"]
    assert (status["unsaved"], status["strokes"], backup["strokes"]) == (1, strokes, strokes)
    inkd.call("sync")
    assert inkd.call("status").items() >= {"storage_error": None, "unsaved": 0}.items()
    inkd.restart()
    assert inkd.counts() == {1: strokes}


@pytest.mark.parametrize("harm", [ruin, os.unlink])
def test_damage_while_running_spares_what_is_in_memory(inkd, harm):
    inkd.call("watch.add", name="bills", ink=WORD)
    inkd.restart()
    inkd.write([line(y=20)])
    inkd.call("sync")
    harm(inkd.folder / "inkd.db")
    assert not inkd.call("check")["ok"]
    assert "set-aside" in inkd.call("status")["recovery"]
    inkd.write([line(y=30)])
    inkd.restart()
    assert inkd.call("check") == {"ok": True, "problems": [], "pages": 1, "strokes": 2}
    assert len(inkd.call("watch.list")["watches"]) == 1


def test_a_pen_whose_page_is_unreadable_goes_on_with_a_new_one(inkd):
    inkd.write([line(y=20)])
    inkd.call("sync")
    inkd.restart()
    with closing(sqlite3.connect(inkd.folder / "inkd.db", isolation_level=None)) as database:
        database.execute("UPDATE ink SET strokes = x'00'")
    inkd.write([line(y=30)])
    inkd.call("sync")
    assert "known to be lost: 1 " in inkd.call("status")["recovery"]
    inkd.restart()
    assert inkd.counts() == {1: 0, 2: 1}


@pytest.mark.parametrize("start", [0, 4096])
@pytest.mark.parametrize("running", [False, True])
def test_a_damaged_index_is_rebuilt(inkd, start, running):
    inkd.call("page.add", strokes=WORD)
    inkd.call("sync")
    inkd.close()
    if running:
        inkd.open()
    ruin(inkd.folder / "index/shapes.sqlite", start)
    if running:
        assert "index" in inkd.call("check")["problems"][0]
    else:
        inkd.open()
    assert [hit["page"] for hit in inkd.call("search", ink=WORD, threshold=0, limit=1)["hits"]] == [1]
    assert inkd.call("check")["ok"]


def test_a_jumping_clock_neither_reorders_strokes_nor_splits_pages(tmp_path, monkeypatch):
    os.mkfifo(fifo := tmp_path / "pen")
    ink = [line(y=y, points=6) for y in (20, 30, 40)]
    pen, settings = [parse_spec(f"pegasus:{fifo}")], CaptureSettings(silence_ms=60_000)
    with closing(Store(tmp_path)) as store, closing(Pipeline(store, tmp_path, pen, settings)) as pipeline:
        data, writer = reports(*ink), os.open(fifo, os.O_WRONLY)
        for step, start in enumerate(range(0, len(data), 3 * 64)):
            years = (30, 56, 0, 80, 1, 56, 2)[step]
            monkeypatch.setattr(time, "time_ns", lambda years=years: years * 365 * 86_400 * 10**9)
            os.write(writer, data[start : start + 3 * 64])
            pipeline.capture.drain()
        os.close(writer)
        pipeline.saver.flush()
        assert len(store.pages()) == 1
        kept = store.strokes(1)
    assert [(s.y[0], len(s)) for s in kept] == [(20, 6), (30, 6), (40, 6)]
    times = [round(t, 1) for stroke in kept for t in stroke.t]  # The store may round to 0.1 ms.
    assert times == sorted(times) != [times[0]] * len(times)


def test_a_subscriber_that_stops_reading_is_dropped_and_catches_up(inkd, monkeypatch, tmp_path_factory):
    monkeypatch.setattr(server, "STALL_SECONDS", 0.2)
    path, strokes = tmp_path_factory.mktemp("s") / "s", 30_000
    serving = server.Server(inkd.pipeline)

    def stall_then_catch_up():
        stalled = Connection(path)
        stalled.call("subscribe", topics=["stroke"])
        inkd.pipeline.journal.announce(1, range(strokes))
        while serving.connections:
            time.sleep(0.02)
        monkeypatch.setattr(server, "STALL_SECONDS", 60)
        with stalled.socket, pytest.raises(ConnectionError):
            while True:
                stalled.receive()
        heard, again = [fields for _, fields in stalled.events], Connection(path)
        assert 0 < len(heard) < strokes
        with again.socket:
            assert not again.call("subscribe", topics=["stroke"], since=heard[-1]["seq"])["gap"]
            while len(heard) < strokes:
                heard += again.receive()[2]
        assert [fields["id"] for fields in heard] == list(range(strokes))

    async def serve():
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(str(path))
            async with serving.serving(listener):
                await asyncio.to_thread(stall_then_catch_up)

    asyncio.run(serve())
