"""A daemon to measure."""

import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple


class Daemon(NamedTuple):
    socket: Path
    pid: int


@contextmanager
def running(data: Path, devices: Sequence[str] = ("none",), options: Sequence[str] = ()) -> Iterator[Daemon]:
    """From the moment that its socket takes connections."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "inkd.sock")
        usual = [f"--data={data}", f"--socket={path}", *(f"--device={device}" for device in devices)]
        with subprocess.Popen([sys.executable, "-m", "inkd.service", *usual, *options]) as process:
            try:
                with socket.socket(socket.AF_UNIX) as probe:
                    while probe.connect_ex(str(path)):
                        if process.poll() is not None:
                            sys.exit("inkd did not start")
                        time.sleep(0.01)
                yield Daemon(path, process.pid)
            finally:
                process.terminate()
