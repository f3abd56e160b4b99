"""Pen bytes into the real daemon, and the same ink back after a restart."""

import os
import subprocess
import sys

import numpy as np
import pytest

from inkd.devices.simulate import su1b_messages
from inkd.ink import strokes_from_wire
from tests.support.daemon import running_daemon
from tests.support.needs import real_records
from tests.support.pens import line, reports, shapes
from tests.support.su1b import captures, docked_position, streamed_stroke


@pytest.fixture
def fifo(tmp_path):
    os.mkfifo(tmp_path / "pen")
    return tmp_path / "pen"


def stored(data):
    """Each page's summary and strokes, as a new daemon reads them from the disk."""
    with running_daemon(data=data) as daemon:
        return [
            (page, strokes_from_wire(daemon.call("page.get", page=page["page"])["strokes"]))
            for page in daemon.call("page.list")["pages"]
        ]


def test_english_notebooks_as_pegasus_reports(fifo, tmp_path):
    pages = real_records("data/notebooks/english.jsonl.gz")[::12]  # Each is also read, which takes a while.
    written = [strokes_from_wire(page["strokes"]) for page in pages]
    with running_daemon(device=f"pegasus:{fifo}", data=tmp_path / "data") as daemon:
        for strokes in written:
            fifo.write_bytes(reports(*strokes))
            daemon.call("sync")
            daemon.call("page.new")

    for (_, kept), sent in zip(stored(tmp_path / "data"), written, strict=True):
        assert list(map(len, kept)) == list(map(len, sent))
        for axis in "xy":
            ours, theirs = (np.concatenate([getattr(s, axis) for s in ink]) for ink in (kept, sent))
            assert np.abs(ours - theirs).max() <= 0.01 + 1e-9  # Half a unit.


def test_su1b_captures_over_a_serial_line_reach_their_pages(tmp_path):
    sheets = captures()
    pen, port = os.openpty()
    with (
        os.fdopen(pen, "wb") as pen,
        os.fdopen(port, "rb"),
        running_daemon(device=f"anoto:{os.ttyname(port)}", data=tmp_path / "data") as daemon,
    ):
        daemon.call("sync")
        subscriber = daemon.subscriber("stroke")
        strokes = [streamed_stroke(points) for streamed, _ in sheets for points in streamed]
        pen.write(b"".join(su1b_messages(strokes)))
        pen.flush()
        subscriber.wait_for("stroke", len(strokes))

    pages = {page["address"]: strokes for page, strokes in stored(tmp_path / "data")}
    assert list(pages) == [docked.get("address") for _, docked in sheets]
    for kept, (_, docked) in zip(pages.values(), sheets, strict=True):
        for stroke, points in zip(kept, docked, strict=True):
            x, y = docked_position(docked.get("address"), points)
            assert (stroke.x, stroke.y) == (pytest.approx(x), pytest.approx(y))


def test_page_new_from_the_command_line_turns_the_page(fifo, tmp_path):
    with running_daemon(device=f"pegasus:{fifo}", data=tmp_path / "data") as daemon:
        fifo.write_bytes(reports(line(y=20), line(y=30)))
        command = ["--socket", daemon.socket, "page", "new", "--notebook", "diary"]
        subprocess.run([sys.executable, "-m", "inkd.cli", *command], check=True)
        fifo.write_bytes(reports(line(y=40)))
        daemon.call("sync")

    (first, before), (second, after) = stored(tmp_path / "data")
    assert (shapes(before), shapes(after)) == (shapes([line(y=20), line(y=30)]), shapes([line(y=40)]))
    assert first["notebook"] != second["notebook"] == "diary"
