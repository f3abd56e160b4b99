"""A real daemon, and a simulated M210 at the other end of a pseudo-terminal."""

import os
import pty
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress

import pytest

from inkd.devices import CaptureSettings, DeviceError
from inkd.devices.dock import Dock, Line
from inkd.devices.pegasus_memory import PegasusMemory
from inkd.service.pipeline import Pipeline
from inkd.store import Store, StoreError, Transaction
from tests.support.daemon import Refused, running_daemon
from tests.support.m210 import M210, live_reports, memory_image

A, B, C, D = ([(x, 1000 * row) for x in range(0, 1000, 50)] for row in range(1, 5))


@contextmanager
def plugged(receiver):
    """Gives the device's spec, and a function that sends reports unasked."""
    ours, theirs = pty.openpty()

    def send(reports):
        for report in reports:
            os.write(ours, report)

    def serve():
        with suppress(OSError), open(ours, "rb", closefd=False) as commands:
            while command := commands.read(8):
                send(receiver.answer(command))

    serving = threading.Thread(target=serve, daemon=True)
    serving.start()
    try:
        yield f"pegasus:{os.ttyname(theirs)}", send
    finally:
        os.close(theirs)
        serving.join(20)
        os.close(ours)


def in_units(x, y):
    return [(round(50 * a), round(50 * b)) for a, b in zip(x, y, strict=True)]


def pages_of(daemon):
    return [
        [in_units(s["x"], s["y"]) for s in daemon.call("page.get", page=entry["page"])["strokes"]]
        for entry in daemon.call("page.list")["pages"]
    ]


def wait_for_download(daemon):
    events = daemon.subscriber("device", since=0)
    while daemon.call("status")["devices"][0].get("download") != "done":
        events.receive()


def test_docking_live_ink_a_kill_and_erasing():
    receiver = M210([[A, B], [C] * 10], loss=0.3)
    with plugged(receiver) as (spec, send), running_daemon(device=spec) as daemon:
        wait_for_download(daemon)
        assert pages_of(daemon) == [[A, B], [C] * 10]
        assert receiver.resends

        strokes = daemon.subscriber("stroke")
        send([*receiver.press_mode_button(), *live_reports(D)])
        strokes.wait_for("stroke")
        device = daemon.call("status")["devices"][0]
        assert [device[fact] for fact in ("firmware", "mode", "battery", "notes")] == [337, "xy", "good", 2]
        assert receiver.mode == 1

        daemon.kill()
        receiver.image, receiver.state = memory_image([[A, B], [C] * 10 + [A]]), "sending"
        daemon.start()
        wait_for_download(daemon)
        assert pages_of(daemon) == [[A, B], [C] * 10 + [A], [D]]

        def cli(*arguments):
            command = [sys.executable, "-m", "inkd.cli", "--socket", daemon.socket, "pen", *arguments]
            return subprocess.run(
                command, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False
            )

        assert cli("download").stdout == f"{spec}: 2 notes, nothing new.\n"
        assert (cli("erase").returncode, receiver.erasures) == (2, 0)
        with pytest.raises(Refused, match="unknown docked device"):
            daemon.call("pen.erase", device="another")
        receiver.image = memory_image([[A, B], [C] * 10 + [A], [B]])
        assert "3 notes, 1 new stroke on page 4. All are saved" in cli("erase", "--yes").stdout
        daemon.kill()
        daemon.start()
        assert (pages_of(daemon)[3:], receiver.erasures) == ([[B]], 1)


def test_a_fifo_is_sent_no_commands(tmp_path):
    os.mkfifo(fifo := tmp_path / "pen")
    with running_daemon(device=f"pegasus:{fifo}") as daemon:
        fifo.write_bytes(b"".join(M210().answer(b"\x02\x01\x95") + live_reports(A)))
        daemon.call("sync")
        assert pages_of(daemon) == [[A]]
        with pytest.raises(Refused, match="no device that stores notes"):
            daemon.call("pen.download")


class Desk:
    """A pipeline in this process, and a receiver that answers at once."""

    def __init__(self, pipeline):
        self.pipeline, self.library, self.receiver = pipeline, pipeline.library, M210()

    def dock(self, image, **settings):
        self.receiver.image = image
        line = Line(lambda command: [*map(line.hear, self.receiver.answer(command))], lambda *_: None)
        return Dock("m210", PegasusMemory(line, CaptureSettings(**settings)), line)

    def download(self, *notes, last_stroke_open=False, **settings):
        return self.pipeline.docking.download(self.dock(memory_image(notes, last_stroke_open), **settings))

    def pages(self):
        return [[in_units(s.x, s.y) for s in self.library.strokes(p.page)] for p in self.library.pages()]


@pytest.fixture
def desk(tmp_path):
    store = Store(tmp_path)
    pipeline = Pipeline(store, tmp_path, [], CaptureSettings())
    yield Desk(pipeline)
    pipeline.close()
    store.close()


def test_a_stroke_that_grew_adds_only_its_new_points(desk):
    desk.download([A, B[:5]], last_stroke_open=True)
    assert desk.download([A, B, C]).strokes == 2
    assert desk.download([A, B, C]).strokes == desk.download([A]).strokes == 0
    assert desk.pages() == [[A, B[:5], B[5:], C]]


def test_other_settings_add_nothing(desk):
    desk.download([A, B])
    assert desk.download([A, B], pegasus_clip="left", pegasus_units_per_mm=67).strokes == 0


def test_notes_that_start_alike_are_kept_apart(desk):
    for notes in [[[A, B], [A, B]], [[A, C]]] * 2:
        desk.download(*notes)
    assert desk.pages() == [[A, B], [A, B], [A, C]]


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (lambda library: library.update(1, binned=True), [[C], [D]]),
        (lambda library: library.split(1, 1, None), [[A], [C], [B, D]]),
        (lambda library: library.merge(2, 1), [[C, A, B, D]]),
    ],
    ids=["deleted", "split", "merged"],
)
def test_a_note_grows_after_its_page_was_edited(desk, edit, expected):
    desk.download([A, B], [C])
    edit(desk.library)
    assert desk.download([A, B], [C]).strokes == 0
    desk.download([A, B, D], [C])
    assert desk.pages() == expected


def test_nothing_is_erased_while_the_disk_is_full(desk, monkeypatch):
    def fail(*_):
        raise StoreError("the disk is full")

    with monkeypatch.context() as patch:
        patch.setattr(Transaction, "put_ink", fail)
        for _ in range(2):  # The second time nothing is new, but nothing is on disk either.
            with pytest.raises(StoreError, match="full"):
                desk.pipeline.docking.erase(desk.dock(memory_image([[A]])))
    assert desk.receiver.erasures == 0
    desk.download([A])
    assert desk.pages() == [[A]]


def test_damaged_memory_gives_what_it_can_and_is_not_erased(desk):
    image = memory_image([[A]])[:-14] + b"\x03\0\0\x3f" + bytes(40)
    with pytest.raises(DeviceError, match=r"nothing was erased.*damaged"):
        desk.pipeline.docking.erase(desk.dock(image))
    assert (desk.pages(), desk.receiver.erasures) == ([[A]], 0)
