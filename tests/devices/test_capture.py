"""The whole path, over pipes, files and pseudo-terminals."""

import os
import threading
from pathlib import Path

import pytest

from inkd.devices import CaptureSettings, DeviceError, DeviceSpec, parse_spec
from inkd.devices.pegasus import HOVERING
from inkd.devices.simulate import io2_messages, pegasus_report
from tests.support.pens import Notes, capturing, line, reports, shapes, unfinished


@pytest.fixture
def fifo(tmp_path):
    os.mkfifo(tmp_path / "pen")
    return tmp_path / "pen"


def test_specs():
    assert parse_spec("anoto:/dev/a:b") == DeviceSpec("anoto", Path("/dev/a:b"))
    assert parse_spec("replay:~/x").path == Path.home() / "x"
    for text, cause in [("wacom:/x", "pegasus:PATH"), ("", "unknown"), ("pegasus", "needs a path")]:
        with pytest.raises(DeviceError, match=cause):
            parse_spec(text)


@pytest.mark.parametrize("value", [0, -1, float("nan"), float("inf")])
def test_senseless_scale_is_refused(value):
    with pytest.raises(DeviceError, match="pegasus_units_per_mm"):
        CaptureSettings(pegasus_units_per_mm=value)


def test_hover_is_not_ink_and_x_may_be_negative(fifo):
    hover = pegasus_report(HOVERING, 100, 100)
    with capturing(f"pegasus:{fifo}") as (capture, notes):
        fifo.write_bytes(hover + unfinished(line(x=-30)) + hover + reports(line(x=-27)))
        capture.drain()
        assert shapes(notes.strokes) == shapes([line(x=-30), line(x=-27)])
        assert capture.devices()[0]["battery"] == "good"


def test_fifo_outlives_a_writer_that_dies_in_mid_report(fifo):
    with capturing(f"pegasus:{fifo}") as (capture, notes):
        fifo.write_bytes(reports(line())[:-30])
        capture.drain()
        assert len(notes.strokes) == 1
        fifo.write_bytes(reports(line(x=13)))
        capture.drain()
        assert shapes(notes.strokes) == shapes([line(), line(x=13)])


def test_silence_closes_a_stroke(fifo):
    with capturing(f"pegasus:{fifo}", silence_ms=20) as (_, notes), fifo.open("wb", buffering=0) as pen:
        pen.write(unfinished(line()))
        notes.wait_for(lambda: notes.strokes)
        assert shapes(notes.strokes) == shapes([line()])


def test_stop_closes_a_stroke_and_later_calls_return(fifo):
    with capturing(f"pegasus:{fifo}") as (capture, notes), fifo.open("wb", buffering=0) as pen:
        pen.write(unfinished(line()))
        capture.stop()
        capture.drain()
    assert shapes(notes.strokes) == shapes([line()])


def test_a_slow_sink_neither_drops_nor_splits_piped_ink(tmp_path):
    class Slow(Notes):
        def stroke(self, *arguments):
            threading.Event().wait(0.03)
            super().stroke(*arguments)

    strokes = [line(y=y, points=100) for y in range(6)]
    (tmp_path / "raw").write_bytes(reports(*strokes))
    with capturing(f"pegasus:{tmp_path}/raw", notes=Slow(), ring_size=1, silence_ms=5) as (capture, notes):
        capture.drain()
        assert (shapes(notes.strokes), capture.dropped) == (shapes(strokes), 0)


def test_terminal_is_drained_and_unplugging_closes_the_stroke():
    pen, port = os.openpty()
    strokes = [line(x=3, y=3 * y, points=100, step=0.3) for y in range(30)]
    with capturing(f"anoto:{os.ttyname(port)}") as (capture, notes):
        with os.fdopen(pen, "wb") as link:
            link.write(b"".join(io2_messages(strokes, "48.0.12.8"))[:-3])
            link.flush()
            capture.drain()
            assert (len(notes.strokes), len(notes.points)) == (29, 3000)
        notes.wait_for_state("closed")
    os.close(port)
    assert shapes(notes.strokes) == shapes(strokes)
    assert set(notes.addresses) == {"48.0.12.8"}
    assert notes.strokes[0].t[1] - notes.strokes[0].t[0] == 13


def test_devices_fail_alone_and_one_named_twice_is_read_once(fifo, tmp_path):
    broken = [f"anoto:{tmp_path}/absent", f"pegasus:{tmp_path}", "anoto:/dev/null"]
    with capturing(*broken, "none", f"pegasus:{fifo}", f"pegasus:{fifo}") as (capture, notes):
        fifo.write_bytes(reports(line()))
        capture.drain()
        assert [d["state"] for d in capture.devices()] == ["failed"] * 3 + ["connected"]
        assert [d["error"] for d in capture.devices()[:2]] == ["No such file or directory", "Is a directory"]
    assert notes.writers == [f"pegasus:{fifo}"]


def test_a_failing_sink_is_logged_and_capture_goes_on(fifo, caplog):
    class Failing(Notes):
        def point(self, *_):
            raise RuntimeError("no points today")

        device_changed = point

    with capturing(f"pegasus:{fifo}", notes=Failing()) as (_, notes):
        fifo.write_bytes(reports(line(), line(y=30)))
    assert len(notes.strokes) == 2
    assert "no points today" in caplog.text


def test_tap_gets_raw_bytes_until_removed(fifo):
    chunks = []
    with capturing(f"pegasus:{fifo}") as (capture, _):
        remove = capture.tap(lambda *chunk: chunks.append(chunk))
        fifo.write_bytes(b"raw")
        capture.drain()
        remove()
        fifo.write_bytes(b"more")
    assert [(d, p, data) for d, p, _, data in chunks] == [(f"pegasus:{fifo}", "pegasus", b"raw")]
