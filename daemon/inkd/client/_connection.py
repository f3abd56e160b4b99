"""Requests, replies and events on one connection."""

import _socket as socket  # The same sockets, without the enums that slow every start.
import os
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, Self

import msgpack

from inkd.paths import default_socket

_REQUEST, _REPLY, _EVENT = range(3)


class InkdError(Exception):
    """The daemon refused a request. `code` is for programs and `message` for people."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code, self.message = code, message

    def __str__(self) -> str:
        return self.message


class Unreachable(InkdError):
    """There is no connection to the daemon, or no longer. A request under way may have taken effect."""

    def __init__(self, message: str) -> None:
        super().__init__("unreachable", message)


class Connection:
    def __init__(self, path: str | os.PathLike[str] | None = None, *, timeout: float | None = None) -> None:
        self._path = os.fspath(path or default_socket())
        self._timeout = timeout
        self._unpacker = msgpack.Unpacker(max_buffer_size=0)
        self._socket = socket.socket(socket.AF_UNIX)
        self._socket.settimeout(timeout)
        try:
            self._socket.connect(self._path)
        except (FileNotFoundError, ConnectionRefusedError):
            raise self._lost("is not running; start it, or name its socket in INKD_SOCKET") from None
        except PermissionError:
            raise self._lost("is open only to its owner and its group, and you are neither") from None
        except OSError as error:
            raise self._lost(f"cannot be reached: {error}") from None

    def close(self) -> None:
        """Another thread that is waiting on this connection gets `Unreachable`."""
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        self._socket.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _request(self, method: str, parameters: dict[str, object]) -> Any:
        given = {name: value for name, value in parameters.items() if value is not None}
        request = msgpack.packb([_REQUEST, 0, method, [given]])
        try:
            # The daemon says why before it hangs up on an oversized request.
            with suppress(ConnectionError):
                self._socket.sendall(request, socket.MSG_NOSIGNAL)
            while (message := self._receive())[0] != _REPLY:
                pass
        except TimeoutError:
            raise self._lost("did not answer in time") from None
        except OSError:
            raise self._lost("is no longer connected") from None
        except BaseException:
            # After Ctrl-C the reply would be taken for that of the next request.
            self.close()
            raise
        _, _, error, result = message
        if error is not None:
            raise InkdError(error["code"], error["message"])
        return result

    def _receive(self) -> list[Any]:
        try:
            while (message := next(self._unpacker, None)) is None:
                if not (data := self._socket.recv(1 << 18)):
                    raise ConnectionResetError
                self._unpacker.feed(data)
        except TimeoutError:
            raise
        except OSError:
            raise self._lost("closed the connection") from None
        except ValueError:
            message = None
        if not isinstance(message, list) or len(message) not in (3, 4):
            raise self._lost("does not speak MessagePack-RPC")
        return message

    def _lost(self, why: str) -> Unreachable:
        self.close()
        return Unreachable(f"inkd at {self._path} {why}")


class Subscription(Connection):
    """Events as `(topic, fields)`. Waiting past the client's timeout raises `TimeoutError`."""

    seq: int
    """The daemon's latest sequence number when the subscription began."""
    gap: bool
    """Whether some events after `since` can no longer be replayed."""

    def __iter__(self) -> Iterator[tuple[str, dict[str, Any]]]:
        return self

    def __next__(self) -> tuple[str, dict[str, Any]]:
        while (message := self._receive())[0] != _EVENT:
            if message[2] is not None:
                raise self._lost(f"ended the subscription: {message[2]['message']}")
        return message[1], message[2][0]
