"""The socket file: who may connect, and who may take its place."""

import errno
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import msgpack

MODE = 0o660


class ListenError(Exception):
    """The message names the socket and the cause."""


@contextmanager
def bound_socket(path: Path) -> Iterator[socket.socket]:
    """A listening socket at `path`, in place of one that a dead daemon left."""
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            path.parent.mkdir(mode=0o750, parents=True, exist_ok=True)
            _remove_stale(path)
            os.fchmod(listener.fileno(), MODE)  # The file is born with this mode, less the umask.
            listener.bind(os.fspath(path))
            path.chmod(MODE)
            listener.listen(socket.SOMAXCONN)
            ours = path.stat()
        except OSError as error:
            raise ListenError(f"cannot listen on {path}: {error.strerror or error}") from None
        try:
            yield listener
        finally:
            with suppress(OSError):
                if os.path.samestat(path.stat(), ours):
                    path.unlink()


def turn_away(listener: socket.socket, reason: str) -> None:
    """Tell waiting clients why we cannot start. On systemd's socket they would otherwise wait for ever."""
    error = {"code": "not_started", "message": f"inkd cannot start: {reason}"}
    reply = msgpack.packb([1, None, error, None], unicode_errors="replace")
    with suppress(OSError):
        listener.setblocking(False)
        while True:
            with listener.accept()[0] as client, suppress(OSError):
                client.send(reply, socket.MSG_DONTWAIT)


def _remove_stale(path: Path) -> None:
    if not os.path.lexists(path):
        return
    if not path.is_socket():
        raise ListenError(f"{path} is in the way: it is not a socket")
    with socket.socket(socket.AF_UNIX) as probe:
        probe.setblocking(False)
        if probe.connect_ex(os.fspath(path)) != errno.ECONNREFUSED:
            raise ListenError(f"{path} is in use: is another inkd running?")
    path.unlink()
