"""The daemon's side: it holds the port and the token, and keeps the bridge's process running."""

import json
import logging
import os
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

from inkd.web.address import Address, hosts_to_link, listen
from inkd.web.secret import load_token, renew_token

log = logging.getLogger(__name__)

_RETRY_SECONDS = 2
_NICENESS = 5


class Site:
    """Listens from its creation on, so a browser that comes before the bridge only waits."""

    def __init__(self, address: Address, data: Path, daemon_socket: str) -> None:
        self._host, self._data, self._daemon_socket = address.host, data, daemon_socket
        # Uploads and downloads wait here, not in /tmp, which may be in memory.
        self._scratch = data.absolute() / "web-scratch"
        self._token = load_token(data)
        self._listener = listen(address)
        self._lock, self._closed = threading.Lock(), threading.Event()
        self._bridge: subprocess.Popen[bytes] | None = None
        self._keeper = threading.Thread(target=self._keep_running, name="web", daemon=True)

    def start(self) -> None:
        self._keeper.start()

    def links(self) -> list[str]:
        bound, port = self._listener.getsockname()[:2]
        hosts = hosts_to_link(self._host, bound)
        return [f"http://{Address(host, port)}/?token={self._token}" for host in hosts]

    def renew(self) -> None:
        """Ends every link, cookie and open connection that has the old token."""
        with self._lock:
            self._token = renew_token(self._data)
            self._end_bridge()

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            self._end_bridge()
        self._listener.close()

    def _end_bridge(self) -> None:
        """Also the imports and exports that it has started."""
        bridge, self._bridge = self._bridge, None
        if bridge:
            with suppress(ProcessLookupError):
                os.killpg(bridge.pid, signal.SIGKILL)
            bridge.wait()
        shutil.rmtree(self._scratch, ignore_errors=True)

    def _keep_running(self) -> None:
        while not self._closed.is_set():
            try:
                problem = self._run_bridge()
            except OSError as error:
                problem = f"cannot start: {error}"
            if problem:
                log.error("the web page's server %s; trying again", problem)
                self._closed.wait(_RETRY_SECONDS)

    def _run_bridge(self) -> str | None:
        """Why it ended, unless we ended it."""
        with self._lock:
            if self._closed.is_set():
                return None
            shutil.rmtree(self._scratch, ignore_errors=True)
            with suppress(OSError):  # On a full disk the notes can still be read.
                self._scratch.mkdir(0o700)
            port = self._listener.fileno()
            orders = {"port": port, "host": self._host, "token": self._token, "socket": self._daemon_socket}
            bridge = self._bridge = subprocess.Popen(
                [sys.executable, "-P", "-m", "inkd.web"],
                bufsize=0,
                stdin=subprocess.PIPE,
                pass_fds=[port],
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "TMPDIR": str(self._scratch)},
                process_group=0,  # Ctrl-C is for the daemon to handle.
            )
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, bridge.pid, os.nice(0) + _NICENESS)
        assert bridge.stdin
        with bridge.stdin, suppress(BrokenPipeError):
            bridge.stdin.write(json.dumps(orders).encode() + b"\n")  # Arguments would show in `ps`.
            bridge.wait()
        status = bridge.wait()
        with self._lock:
            crashed = self._bridge is bridge
            self._end_bridge()
        return f"ended with status {status}" if crashed else None
