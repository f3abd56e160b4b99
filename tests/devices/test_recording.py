import math
import threading

import pytest

from inkd.devices import DeviceError, parse_spec
from inkd.devices.recording import RecordingWriter, read_recording, record_device
from inkd.devices.simulate import pegasus_reports, timed, write_recording
from tests.support.pens import capturing, line, reports, shapes, unfinished


@pytest.fixture
def path(tmp_path):
    return tmp_path / "pen.rec"


def replay(path):
    with capturing(f"replay:{path}", replay_speed=math.inf, ring_size=2, silence_ms=600) as (capture, notes):
        capture.drain()
    return notes


def test_replay_keeps_the_recorded_times(path):
    write_recording(path, "pegasus", timed(pegasus_reports([line()]), start_ms=5000))
    [stroke] = replay(path).strokes
    assert stroke.t.tolist() == [5000, 5010, 5020, 5030, 5040]


def test_a_recorded_pause_ends_a_stroke_at_any_speed(path):
    write_recording(path, "pegasus", [(0, unfinished(line())), (900, unfinished(line(x=12)))])
    assert shapes(replay(path).strokes) == shapes([line(), line(x=12)])


def test_drain_and_stop_do_not_wait_for_the_rest_of_a_replay(path):
    write_recording(path, "pegasus", [(0, reports(line())), (5000, reports(line(y=30)))])
    with capturing(f"replay:{path}", replay_speed=0.01) as (capture, notes):
        capture.drain()
        assert len(notes.strokes) == 1
    assert len(notes.strokes) == 1


def test_pens_recorded_together_stay_apart(path):
    with RecordingWriter(path) as writer:
        for left, right in zip(pegasus_reports([line()]), pegasus_reports([line(x=90)]), strict=True):
            writer.write("left", "pegasus", 0, left)
            writer.write("right", "pegasus", 0, right)
    notes = replay(path)
    assert shapes(notes.strokes) == shapes([line(), line(x=90)])
    assert len(set(notes.writers)) == 2


def test_a_recording_cut_off_anywhere_can_be_read_and_added_to(path):
    write_recording(path, "anoto", [(1, b"one"), (2, b"two")])
    whole = path.read_bytes()
    for length in range(whole.rindex(b"["), len(whole) - 1):
        path.write_bytes(whole[:length])
        write_recording(path, "anoto", [(3, b"three")])
        assert [record.data for record in read_recording(path) if record.data] == [b"one", b"three"]


def test_a_damaged_pen_up_joins_no_strokes(path):
    write_recording(path, "pegasus", timed(pegasus_reports([line(), line(x=13)])))
    lines = path.read_text().splitlines()
    lines[6] = "damaged"
    path.write_text("\n".join(lines))
    assert shapes(replay(path).strokes) == shapes([line(), line(x=13)])


@pytest.mark.parametrize(
    ("text", "cause"), [("my novel\n", "not an inkd recording"), ("inkd-recording 2\n", "version 2")]
)
def test_other_files_are_refused_and_left_alone(path, text, cause):
    path.write_text(text)
    with pytest.raises(DeviceError, match=cause):
        RecordingWriter(path)
    assert path.read_text() == text
    assert cause in replay(path).changes[-1]["error"]


def test_a_recording_is_not_mistaken_for_raw_bytes(path):
    write_recording(path, "pegasus", [])
    with capturing(f"pegasus:{path}") as (capture, _):
        assert f"use replay:{path}" in capture.devices()[0]["error"]


def test_record_device_until_it_ends(path, tmp_path):
    (tmp_path / "raw").write_bytes(reports(line(points=200, step=0.1)))
    with RecordingWriter(path) as writer:
        record_device(parse_spec(f"pegasus:{tmp_path}/raw"), writer, threading.Event())
    assert shapes(replay(path).strokes) == shapes([line(points=200, step=0.1)])


@pytest.mark.parametrize(("spec", "cause"), [("none", "no receiver"), ("anoto:absent", "No such file")])
def test_record_device_says_why_it_cannot(path, spec, cause):
    with RecordingWriter(path) as writer, pytest.raises(DeviceError, match=cause):
        record_device(parse_spec(spec), writer, threading.Event())
