"""The unit files as systemd reads them, and the daemon as systemd would run it."""

import asyncio
import os
import re
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

from inkd.client import Client, InkdError
from inkd.service import systemd
from tests.support.daemon import INKD
from tests.support.needs import ROOT, missing, program


def analyze(*arguments):
    command = [program("systemd-analyze"), *arguments]
    return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def test_the_sandbox_scores_3_or_lower():
    report = analyze("security", "--offline=true", ROOT / "systemd/inkd.service").stdout
    assert float(re.search(r"exposure level for inkd.service: ([\d.]+)", report)[1]) <= 3.0


def test_systemd_finds_no_fault_in_the_units(tmp_path):
    for unit in ("inkd.service", "inkd.socket"):
        text = (ROOT / "systemd" / unit).read_text()
        (tmp_path / unit).write_text(text.replace("/usr/bin/inkd", INKD[0]))
    verdict = analyze("verify", "--man=no", *tmp_path.iterdir())
    assert (verdict.returncode, [line for line in verdict.stdout.splitlines() if "inkd." in line]) == (0, [])


@pytest.fixture
def folder():
    with tempfile.TemporaryDirectory(prefix="inkd-") as name:
        yield Path(name)


@pytest.fixture
def manager(folder, monkeypatch):
    """Where systemd would hear from the daemon."""
    if systemd.daemon is None:
        missing("systemd-python")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as notices:
        notices.bind(str(folder / "notify"))
        notices.settimeout(60)
        monkeypatch.setenv("NOTIFY_SOCKET", notices.getsockname())
        monkeypatch.setenv("WATCHDOG_USEC", "200000")
        yield notices


@pytest.fixture
def activate(folder, manager):
    """Starts the daemon on given.sock, which is listening already."""
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(folder / "given.sock"))
        listener.listen()
        passing = ["sh", "-c", 'LISTEN_PID=$$ LISTEN_FDS=1 exec "$@" 3<&0', "sh"]
        places = ["--data", folder / "data", "--socket", folder / "own.sock"]
        yield lambda *options: subprocess.Popen([*passing, *INKD, *places, *options], stdin=listener)


def test_an_activated_daemon_serves_the_socket_it_is_given_and_leaves_it(folder, manager, activate):
    with Client(folder / "given.sock", timeout=60) as client, activate("--device", "none") as daemon:
        try:
            assert client.status()["pages"] == 0
            assert [manager.recv(64), manager.recv(64)] == [b"READY=1", b"WATCHDOG=1"]
        finally:
            daemon.terminate()
        while (notice := manager.recv(64)) == b"WATCHDOG=1":
            pass
    assert (notice, daemon.returncode) == (b"STOPPING=1", 0)
    assert [path.name for path in folder.glob("*.sock")] == ["given.sock"]


def test_a_waiting_client_learns_why_the_daemon_cannot_start(folder, activate):
    with (
        Client(folder / "given.sock", timeout=60) as client,
        activate("--device", "wand"),
        pytest.raises(InkdError, match="cannot start: unknown device 'wand'"),
    ):
        client.status()


@pytest.mark.parametrize("verdicts", [[False, False, False], [True, False, True]])
def test_the_watchdog_is_fed_only_while_the_pipeline_moves(manager, verdicts):
    async def supervise():
        remaining, done, loop = list(verdicts), asyncio.Event(), asyncio.get_running_loop()

        def is_moving(_timeout):
            if not remaining:
                loop.call_soon_threadsafe(done.set)
            return bool(remaining) and remaining.pop()

        async with systemd.supervised(is_moving):
            await done.wait()

    asyncio.run(supervise())
    notices = list(iter(lambda: manager.recv(64), b"STOPPING=1"))
    assert notices == [b"READY=1"] + [b"WATCHDOG=1"] * sum(verdicts)


def test_activation_without_the_extra_says_what_to_install(monkeypatch):
    monkeypatch.setattr(systemd, "daemon", None)
    monkeypatch.setenv("LISTEN_PID", str(os.getpid()))
    with pytest.raises(systemd.SystemdError, match="`systemd` extra"):
        systemd.check_support()
