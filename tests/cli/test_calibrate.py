import os
import re
import time

import pytest

from inkd.devices.pcnt_sheet import MARKS
from inkd.devices.record_file import read_recording
from tests.support.daemon import Refused, running_daemon
from tests.support.pcnt import LAYOUTS, Pcnt


@pytest.fixture
def pen():
    return Pcnt(**LAYOUTS["bit-packed"], noise=0.02, strays=0)


@pytest.fixture
def daemon(tmp_path):
    os.mkfifo(tmp_path / "pen")
    with running_daemon(device=f"pcnt:{tmp_path / 'pen'}") as daemon:
        daemon.write = (tmp_path / "pen").write_bytes
        yield daemon


def letter(pen, x, y):
    """A 4 mm N. Its padding is never empty, so that the lift shows without a pause."""
    return pen.stroke([complex(x + i / 4, y + abs(i % 8 - 4)) for i in range(16)]) + bytes(8)


def sheet_of_writing(pen):
    return b"".join(letter(pen, x, y) for y in (40, 70, 100) for x in range(30, 130, 5))


def stroke_counts(daemon):
    daemon.call("sync")
    return [page["strokes"] for page in daemon.call("page.list")["pages"]]


def restart(daemon):
    daemon.kill()
    daemon.start()


def test_the_owner_writes_then_calibrates_then_writes(cli, daemon, pen):
    daemon.write(letter(pen, 50, 60))
    assert stroke_counts(daemon) == []
    assert re.search(r"not calibrated. Its raw stream is kept \([1-9]", cli("status").out)

    child = cli.spawn("calibrate")
    taps = [pen.stroke(MARKS[:1] * 3), *pen.taps()]
    said = []
    for line in child.stderr:
        said.append(line)
        if "Mark" in line:
            daemon.write(taps.pop(0))
    assert child.wait() == 0, said
    assert "That was too short. Mark 1 again.\n" in said
    assert "made 1 page" in child.stdout.read()

    daemon.write(letter(pen, 120, 200))
    assert stroke_counts(daemon) == [1, 1]
    starts = [daemon.call("page.get", page=page)["strokes"][0] for page in (1, 2)]
    assert [s[axis][0] for s in starts for axis in "xy"] == pytest.approx([50, 64, 120, 204], abs=0.7)
    assert "is calibrated to 0." in cli("status").out


def test_kept_ink_survives_kills_and_becomes_pages_once(daemon, pen):
    written = sheet_of_writing(pen)
    daemon.write(written)
    raw = daemon.data / "pcnt/raw"
    while (
        b"".join(r.data for file in raw.glob("*") if file.stat().st_size for r in read_recording(file))
        != written
    ):
        time.sleep(0.05)
    restart(daemon)
    daemon.write(sheet_of_writing(pen))
    assert daemon.call("calibration.fit", taps=pen.taps())["pages"] == [1, 2]
    restart(daemon)
    assert daemon.call("calibration.fit", taps=pen.taps())["pages"] == []
    assert stroke_counts(daemon) == [60, 60]


def test_a_refusal_changes_nothing_and_later_writing_is_kept(daemon, pen):
    daemon.call("calibration.begin")
    careless = pen.taps(aim=1.2)
    daemon.write(bytes(8).join([*careless, b""]))
    with pytest.raises(Refused, match="limit is 1 mm"):
        daemon.call("calibration.fit", taps=careless)
    with pytest.raises(Refused, match="list of bytes"):
        daemon.call("calibration.fit", taps=["tap"])
    assert not daemon.call("status")["calibration"]["calibrated"]
    daemon.write(letter(pen, 50, 120))
    daemon.call("calibration.fit", taps=pen.taps())
    assert stroke_counts(daemon) == [1]


def test_a_damaged_calibration_is_reported_and_decoding_resumes_once_it_is_back(cli, daemon, pen):
    daemon.call("calibration.fit", taps=pen.taps())
    file = daemon.data / "pcnt/calibration.json"
    whole = file.read_text()
    file.write_text(whole[:50])
    restart(daemon)
    daemon.write(letter(pen, 50, 60))
    assert stroke_counts(daemon) == []
    assert "calibration.json: it is damaged" in cli("status").out
    file.write_text(whole)
    restart(daemon)
    assert stroke_counts(daemon) == [1]


def test_the_stream_waits_in_memory_while_the_disk_refuses_it(cli, daemon, pen):
    (obstacle := daemon.data / "pcnt").touch()
    daemon.write(letter(pen, 50, 60))
    with pytest.raises(Refused, match="storage: cannot record"):
        daemon.call("sync")
    assert "cannot record" in cli("status").out
    obstacle.unlink()
    daemon.call("calibration.fit", taps=pen.taps())
    assert stroke_counts(daemon) == [1]
    assert "cannot record" not in cli("status").out


def test_the_sheet_fits_a4_and_letter_and_replaces_no_file(cli, tmp_path):
    cli("calibrate", "--sheet", "sheet.pdf")
    size = re.search(rb"/MediaBox \[ 0 0 (\S+) (\S+) \]", (tmp_path / "sheet.pdf").read_bytes())
    assert [float(points) / 72 * 25.4 for points in size.groups()] == pytest.approx([210, 279.4])
    assert "exists already" in cli("calibrate", "--sheet", "sheet.pdf", status=2).err
