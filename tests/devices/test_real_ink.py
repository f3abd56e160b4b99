"""Real writing, encoded as the pens would send it, must come out point for point."""

import os
from xml.etree import ElementTree

import numpy as np
import pytest

from inkd.devices.simulate import pegasus_reports, su1b_messages, write_recording
from inkd.ink import Stroke, strokes_from_wire
from tests.support.needs import real_data, real_records
from tests.support.pens import capturing

# Where the docking software puts a sheet's corner within its page, in dots.
DOCKED_ORIGINS = {("21", 0): (32, 32), ("21", 1): (32, 32), ("48", 0): (707, 891), ("48", 1): (722, 889)}


def column(element, name):
    return np.array([float(point.get(name)) for point in element])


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
    captures = sorted(real_data("captures/anoto-su1b").glob("*.streamed.xml"))
    chunks, docked = [], []
    for streamed in captures:
        for points in ElementTree.parse(streamed).getroot():
            x, y, force, times = (column(points, name) for name in "xyft")
            messages = su1b_messages([Stroke.of(x * 0.3, y * 0.3, pressure=force / 126)])
            chunks += zip([*times, times[-1]], messages, strict=True)
        page = ElementTree.parse(str(streamed).replace("streamed.xml", "batched.xml")).getroot()
        docked += [(page.get("address"), points) for points in page]
    write_recording(tmp_path / "pen.rec", "anoto", chunks)
    with capturing(f"replay:{tmp_path}/pen.rec", replay_speed=np.inf, silence_ms=600) as (capture, notes):
        capture.drain()

    assert (len(notes.strokes), len(notes.points)) == (27, 361)
    assert notes.addresses == [address for address, _ in docked]
    for stroke, (address, points) in zip(notes.strokes, docked, strict=True):
        segment, *_, page = address.split(".")
        left, top = DOCKED_ORIGINS[segment, int(page) % 2]
        assert stroke.x == pytest.approx((column(points, "x") + left) * 0.3)
        assert stroke.y == pytest.approx((column(points, "y") + top) * 0.3)
        assert stroke.pressure == pytest.approx(column(points, "f") / 126)
