"""What only shows when `inkd-cli` runs as a program: imports, signals, pipes and terminals."""

import json
import os
import pty
import signal
import time

import pytest

from inkd.demo.handwriting import write_word
from inkd.devices.recording import read_recording
from inkd.devices.simulate import pegasus_reports
from tests.support.daemon import running_daemon

WORD = write_word("invoice", seed=1, at=(20, 20))
INK = [stroke.to_wire() for stroke in WORD]


@pytest.fixture(scope="module")
def hit(daemon):
    daemon.call("watch.add", name="bills", ink=INK)
    page = daemon.call("page.add", strokes=[], title="☃")["page"]
    listener = daemon.subscriber("hit")
    daemon.call("page.append", page=page, strokes=INK)
    return listener.wait_for("hit")[0]


@pytest.mark.parametrize(
    ("command", "unwanted"), [("status", {"click", "rich", "numpy"}), ("pages", {"numpy"})]
)
def test_light_commands_load_nothing_heavy(cli, command, unwanted):
    child = cli.spawn(command, PYTHONPROFILEIMPORTTIME="1")
    loaded = {line.split("|")[-1].strip() for line in child.communicate()[1].splitlines()}
    assert child.returncode == 0
    assert "msgpack" in loaded and not loaded & unwanted


def test_subscribe_prints_json_lines_and_stops_quietly(cli, hit):
    child = cli.spawn("subscribe", "hit", "--since", 0)
    assert json.loads(child.stdout.readline()) == {"topic": "hit", **hit}
    child.send_signal(signal.SIGINT)
    assert (child.communicate()[1], child.returncode) == ("", 130)


def test_subscribe_draws_hits_on_a_terminal(cli, hit):
    screen, terminal = pty.openpty()
    cli.spawn("subscribe", "--since", 0, stdout=terminal, PYTHONIOENCODING="utf-8")
    os.close(terminal)
    with open(screen, encoding="utf-8") as lines:  # noqa: PTH123
        assert any("hit: bills" in line for line in lines)
        assert any("━" in line for line in lines)


@pytest.mark.parametrize("command", ["status", "pages"])
def test_a_closed_pipe_is_quiet(cli, hit, command):
    reading, writing = os.pipe()
    os.close(reading)
    child = cli.spawn(command, stdout=writing)
    os.close(writing)
    assert (child.communicate()[1], child.returncode) == ("", 141)


def test_a_terminal_without_unicode_gets_ascii(cli, hit):
    drawn, errors = cli.spawn("show", hit["page"], PYTHONIOENCODING="ascii").communicate()
    assert not errors
    assert drawn.count("?") == 1 and drawn.count(":") > 10


@pytest.mark.parametrize("through_daemon", [True, False])
def test_record_saves_the_receivers_bytes(cli, tmp_path, through_daemon):
    pen, file = tmp_path / "pen", tmp_path / "raw"
    os.mkfifo(pen)
    sent = b"".join(pegasus_reports(WORD))
    with running_daemon(device=f"pegasus:{pen}" if through_daemon else "none") as daemon:
        source = ["--socket", daemon.socket] if through_daemon else ["--device", f"pegasus:{pen}"]
        child = cli.spawn("record", file, *source)
        assert "recording" in child.stderr.readline()
        pen.write_bytes(sent)
        while b"".join(record.data for record in read_recording(file)) != sent:
            assert child.poll() is None
            time.sleep(0.05)
        child.send_signal(signal.SIGINT)
        assert (child.communicate()[1], child.returncode) == ("", 0)


def test_record_stops_by_itself(cli):
    assert cli.spawn("record", "raw", "--seconds", 0.1).wait(60) == 0
    assert list(read_recording("raw")) == []
