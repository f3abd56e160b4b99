"""A real daemon in a scratch folder, and a bare connection to it."""

import contextlib
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import msgpack

INKD = [sys.executable, "-m", "inkd.service"]


class Refused(Exception):
    """An error reply, with its `code` and `message`."""

    def __init__(self, code, message):
        super().__init__(f"{code}: {message}")
        self.code, self.message = code, message


class Connection:
    """MessagePack-RPC as an outside program speaks it, without `inkd.client`."""

    def __init__(self, path):
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.settimeout(60)
        try:
            self.socket.connect(str(path))
        except OSError:
            self.socket.close()
            raise
        self.events = []
        self._unpacker = msgpack.Unpacker()

    def receive(self):
        while (message := next(self._unpacker, None)) is None:
            data = self.socket.recv(1 << 20)
            if not data:
                raise ConnectionError("inkd closed the connection")
            self._unpacker.feed(data)
        if message[0] == 2:
            self.events.append((message[1], message[2][0]))
        return message

    def reply(self):
        while (message := self.receive())[0] != 1:
            pass
        if message[2] is not None:
            raise Refused(**message[2])
        return message[3]

    def call(self, method, /, **parameters):
        self.socket.sendall(msgpack.packb([0, 1, method, [parameters]]))
        return self.reply()

    def wait_for(self, topic, count=1):
        """The topic's events so far, once there are at least `count`."""
        while len(found := [fields for name, fields in self.events if name == topic]) < count:
            self.receive()
        return found


class Daemon:
    """`socket` and `data` are its paths. `call` uses a connection of its own."""

    def __init__(self, folder, data, arguments):
        self.socket, self.data, self.log = folder / "inkd.sock", data or folder / "data", folder / "log"
        self._command = [*INKD, "--data", self.data, "--socket", self.socket, *arguments]
        self._connections = []

    def start(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(self._command, stdout=log, stderr=log)
        deadline = time.monotonic() + 60
        while True:
            try:
                self.call = self.connect().call
                return
            except (FileNotFoundError, ConnectionRefusedError):
                if self.process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"inkd did not start: {self.log.read_text()}") from None
                time.sleep(0.02)

    def connect(self):
        self._connections.append(Connection(self.socket))
        return self._connections[-1]

    def subscriber(self, *topics, **parameters):
        connection = self.connect()
        connection.call("subscribe", topics=topics, **parameters)
        return connection

    def kill(self):
        self.process.kill()
        self.process.wait()
        # A worker that was just being forked holds the listening socket for a moment more.
        for _ in range(100):
            with socket.socket(socket.AF_UNIX) as probe:
                probe.settimeout(1)
                if probe.connect_ex(str(self.socket)):
                    return
            time.sleep(0.02)

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(30)
        finally:
            self.kill()
            while self._connections:
                self._connections.pop().socket.close()


@contextlib.contextmanager
def running_daemon(*arguments, device="none", data=None):
    # Not pytest's tmp_path: a socket's path may have only 107 bytes.
    with tempfile.TemporaryDirectory(prefix="inkd-") as folder:
        daemon = Daemon(Path(folder), data, ["--device", device, *arguments])
        try:
            daemon.start()
            yield daemon
        finally:
            daemon.stop()
