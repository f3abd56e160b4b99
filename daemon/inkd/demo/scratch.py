"""A real daemon that lives in a temporary folder, with a pipe for its pen."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from inkd.client import Client, Unreachable

_PATIENCE_S = 30


@contextmanager
def scratch_daemon(web: str) -> Iterator[tuple[Client, BinaryIO]]:
    """A client, and the pipe from which the daemon reads Pegasus reports. Nothing is left behind."""
    with tempfile.TemporaryDirectory(prefix="inkd-demo-") as name:
        socket, pen, log = (Path(name, file) for file in ("socket", "pen", "log"))
        os.mkfifo(pen)
        options = ["--data", f"{name}/data", "--socket", str(socket), "--device", f"pegasus:{pen}"]
        options += ["--web", web]
        with log.open("w") as output:
            daemon = subprocess.Popen([sys.executable, "-m", "inkd.service", *options], stderr=output)
        try:
            with _connect(socket, daemon, log) as client, pen.open("wb", buffering=0) as receiver:
                yield client, receiver
        finally:
            daemon.kill()
            daemon.wait()


def _connect(socket: Path, daemon: subprocess.Popen[bytes], log: Path) -> Client:
    deadline = time.monotonic() + _PATIENCE_S
    while daemon.poll() is None and time.monotonic() < deadline:
        try:
            return Client(socket, timeout=_PATIENCE_S)
        except Unreachable:
            time.sleep(0.05)
    raise Unreachable(f"inkd did not start: {log.read_text().strip()}")
