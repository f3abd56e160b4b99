import os
import select
import signal
from pathlib import Path

import pytest

from inkd.demo.handwriting import write_page, write_word
from inkd.devices.simulate import pegasus_reports
from tests.support.daemon import Refused, running_daemon

PAGE = write_page("call the bank about the invoice before friday", seed=1)
INVOICE = [stroke.to_wire() for stroke in write_word("invoice", seed=2)]
INK = [stroke.to_wire() for stroke in PAGE.strokes]


def pairs(events):
    return [(event["page"], event["id"]) for event in events]


def worker_of(daemon):
    tasks = Path(f"/proc/{daemon.process.pid}/task").iterdir()
    (pid,) = [int(pid) for task in tasks for pid in (task / "children").read_text().split()]
    return pid


def test_pen_bytes_become_points_strokes_a_hit_and_a_search_result(tmp_path):
    fifo = tmp_path / "pen"
    os.mkfifo(fifo)
    with running_daemon(device=f"pegasus:{fifo}") as daemon:
        daemon.call("watch.add", name="bills", ink=INVOICE)
        heard = daemon.subscriber("point", "stroke", "hit", "page", "raw")
        reports = b"".join(pegasus_reports(PAGE.strokes))
        fifo.write_bytes(reports)
        (hit,) = heard.wait_for("hit")
        word = list(PAGE.words[5].strokes)
        assert hit["name"] == "bills"
        assert hit["strokes"] in (word, word[:-1])  # A watch may fire before the last letter.
        assert pairs(heard.wait_for("stroke", len(INK))) == [(1, n) for n in range(len(INK))]
        assert daemon.call("search", ink=INVOICE)["hits"][0]["strokes"] == word
        assert daemon.call("search", region={"page": 1, "box": hit["box"]})["hits"][0]["page"] == 1
        assert heard.wait_for("page")[0]["page"] == 1
        points = heard.wait_for("point")
        assert len(points) == sum(map(len, PAGE.strokes))
        assert sum("first" in point for point in points) == len(PAGE.strokes)
        assert (points[0].get("page"), points[-1]["page"]) == (None, 1)
        assert b"".join(event["data"] for event in heard.wait_for("raw")) == reports
        numbers = [fields["seq"] for _, fields in heard.events if "seq" in fields]
        assert numbers == sorted(set(numbers))


def test_strokes_watches_and_seq_survive_a_kill():
    with running_daemon() as daemon:
        daemon.call("watch.add", name="bills", ink=INVOICE)
        daemon.call("watch.add", name="elsewhere", ink=INVOICE, notebook="other")
        with pytest.raises(Refused, match="already"):
            daemon.call("watch.add", name="bills", ink=INVOICE)
        before = daemon.subscriber("stroke")
        page = daemon.call("page.add", strokes=INK)["page"]
        last = before.wait_for("stroke", len(INK))[-1]["seq"]
        daemon.kill()
        daemon.start()

        after = daemon.subscriber("stroke", "hit", since=0)
        assert pairs(after.wait_for("stroke", len(INK))) == pairs(before.wait_for("stroke"))
        blank = daemon.call("page.add", strokes=[])["page"]
        daemon.call("page.append", page=blank, strokes=INK)
        after.wait_for("stroke", 2 * len(INK))
        (hit,) = after.wait_for("hit")
        assert (hit["page"], hit["name"], hit["seq"] > last) == (blank, "bills", True)
        assert {hit["page"] for hit in daemon.call("search", ink=INVOICE)["hits"]} == {page, blank}

        daemon.call("page.delete", page=page)
        assert {hit["page"] for hit in daemon.call("search", ink=INVOICE)["hits"]} == {blank}


def test_since_resumes_within_a_large_import_while_another_subscriber_stalls():
    dots = [{"x": [n % 200], "y": [n // 200]} for n in range(10_000)]
    with running_daemon() as daemon:
        daemon.subscriber("stroke")
        daemon.call("page.add", strokes=dots)
        daemon.stop()
        daemon.start()
        late = daemon.connect()
        assert late.call("subscribe", topics=["stroke"], since=9_900)["gap"] is False
        assert pairs(late.wait_for("stroke", 100)) == [(1, n) for n in range(9_900, 10_000)]
        assert late.call("subscribe", topics=[], since=10**12)["gap"] is True


def test_the_worker_is_replaced_and_dies_with_the_daemon():
    with running_daemon() as daemon:
        daemon.call("page.add", strokes=INK)
        daemon.call("sync")
        os.kill(worker_of(daemon), signal.SIGKILL)
        daemon.call("page.add", strokes=INK)
        assert {hit["page"] for hit in daemon.call("search", ink=INVOICE)["hits"]} == {1, 2}
        with os.fdopen(os.pidfd_open(worker_of(daemon))) as worker:
            daemon.kill()
            assert select.select([worker], [], [], 30)[0]
