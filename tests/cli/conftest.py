import json
import os
import signal
import subprocess
import sys

import pytest

from inkd.cli import main
from tests.support.daemon import running_daemon


@pytest.fixture(scope="module")
def daemon():
    with running_daemon() as daemon:
        yield daemon


class Cli:
    """Runs `inkd-cli` in this process, which is quick; `spawn` runs it as a program."""

    def __init__(self, monkeypatch, capsys):
        self._monkeypatch, self._capsys = monkeypatch, capsys
        self.children = []

    def __call__(self, *arguments, status=0):
        self._monkeypatch.setattr(sys, "argv", ["inkd-cli", *map(str, arguments)])
        actual = main()
        output = self._capsys.readouterr()
        assert actual == status, output.err
        return output

    def json(self, *arguments, status=0):
        return json.loads(self("--json", *arguments, status=status).out)

    def spawn(self, *arguments, stdout=subprocess.PIPE, **environment):
        child = subprocess.Popen(
            [sys.executable, "-m", "inkd.cli", *map(str, arguments)],
            stdout=stdout,
            stderr=subprocess.PIPE,
            text=True,
            env={**os.environ, **environment},
            # A shell's background jobs inherit an ignored Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        self.children.append(child)
        return child


@pytest.fixture
def cli(daemon, monkeypatch, capsys, tmp_path):
    monkeypatch.setenv("INKD_SOCKET", str(daemon.socket))
    monkeypatch.setenv("COLUMNS", "100")
    monkeypatch.chdir(tmp_path)
    cli = Cli(monkeypatch, capsys)
    yield cli
    for child in cli.children:
        with child:
            child.kill()
