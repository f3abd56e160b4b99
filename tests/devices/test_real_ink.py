"""Real writing, encoded as the pens would send it, must come out point for point."""

import os

import numpy as np
import pytest

from inkd.devices.simulate import pegasus_reports, su1b_messages, write_recording
from inkd.ink import strokes_from_wire
from tests.support.needs import real_records
from tests.support.pens import capturing
from tests.support.su1b import captures, column, docked_position, streamed_stroke


@pytest.mark.parametrize("notebook", ["english", "german", "persian", "kanji"])
def test_notebook_through_a_fifo_at_full_speed(notebook, tmp_path):
    pages = real_records(f"data/notebooks/{notebook}.jsonl.gz")
    written = [stroke for page in pages for stroke in strokes_from_wire(page["strokes"])]
    data = b"".join(pegasus_reports(written))
    os.mkfifo(tmp_path / "pen")
    with capturing(f"pegasus:{tmp_path}/pen") as (capture, notes):
        (tmp_path / "pen").write_bytes(data)
        capture.drain()
        assert list(map(len, notes.strokes)) == list(map(len, written))
    for axis in "xy":
        sent, stored = (np.concatenate([getattr(s, axis) for s in ink]) for ink in (written, notes.strokes))
        assert np.abs(sent - stored).max() <= 0.01 + 1e-9  # Half a unit.


def test_su1b_captures_at_their_real_times_agree_with_the_docked_copies(tmp_path):
    chunks, docked = [], []
    for streamed, page in captures():
        for points in streamed:
            times = column(points, "t")
            chunks += zip([*times, times[-1]], su1b_messages([streamed_stroke(points)]), strict=True)
        docked += [(page.get("address"), points) for points in page]
    write_recording(tmp_path / "pen.rec", "anoto", chunks)
    with capturing(f"replay:{tmp_path}/pen.rec", replay_speed=np.inf, silence_ms=600) as (capture, notes):
        capture.drain()

    assert (len(notes.strokes), len(notes.points)) == (27, 361)
    assert notes.addresses == [address for address, _ in docked]
    for stroke, (address, points) in zip(notes.strokes, docked, strict=True):
        x, y = docked_position(address, points)
        assert (stroke.x, stroke.y) == (pytest.approx(x), pytest.approx(y))
        assert stroke.pressure == pytest.approx(column(points, "f") / 126)
