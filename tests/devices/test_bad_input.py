"""One small case for each kind of fault that fuzzing brought out."""

import io
import json
import zipfile

import pytest

from inkd.devices import CaptureSettings, DeviceError, record_file
from inkd.devices.dock import Line
from inkd.devices.livescribe import LivescribeMemory
from inkd.devices.pcnt_geometry import Calibration
from tests.support.livescribe import Livescribe, stf


@pytest.mark.parametrize(
    ("name", "value"), [("evdev_units_per_mm", 1e-9), ("silence_ms", 10**400), ("replay_speed", 1e-300)]
)
def test_a_setting_that_would_overflow_is_refused(name, value):
    with pytest.raises(DeviceError, match=f"{name} must be at"):
        CaptureSettings(**{name: value})


@pytest.mark.parametrize(("x", "cause"), [(1e200, "it holds 1e"), (5e-324, "in one place")])
def test_a_calibration_that_would_overflow_is_refused(x, cause):
    field = {"offsets": [0], "shift": 0, "width": 7}
    left = {"field": field, "x": 0, "y": 0, "scale": 1, "delay": 0, "height_squared": 0}
    with pytest.raises(DeviceError, match=cause):
        Calibration.from_json(
            json.dumps({"format": 1, "left": left, "right": left | {"x": x}, "error_mm": 0})
        )


def test_a_recording_goes_on_after_a_huge_line_and_half_a_character(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(record_file, "_LONGEST_LINE", 50)
    (path := tmp_path / "pen.rec").write_text(f'inkd-recording 1\n{"x" * 200}\n[1, "\\ud800", "neo", "c0"]\n')
    assert list(record_file.read_recording(path)) == [(1, "?", "neo", b"\xc0")]
    assert len(caplog.records) == 1


def test_a_docked_notebook_is_unpacked_only_where_that_is_bounded():
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("data/1.2.3.4/pen/a.stf", stf([(1, 1)]), zipfile.ZIP_LZMA)
        archive.writestr("data/1.2.3.5/pen/a.stf", stf([(1, 1)]))
    pen, problems = Livescribe({"a": packed.getvalue()}), []
    line = Line(lambda request: line.hear(b"".join(pen.answer(request))), lambda *_: None)
    assert [note.address for note in LivescribeMemory(line).download(problems.append)] == ["1.2.3.5"]
    assert problems == ["page 1.2.3.4: it is packed by another method than Deflate"]
