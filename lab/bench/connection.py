"""Bare MessagePack-RPC, so that no client library is in a measurement."""

import select
import socket
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import msgpack


class Connection:
    def __init__(self, path: Path) -> None:
        self._stream, self._unpacker = socket.socket(socket.AF_UNIX), msgpack.Unpacker()
        self._stream.connect(str(path))
        self.first_arrival: float | None = None
        """When the first event came since this was last cleared."""

    def close(self) -> None:
        self._stream.close()

    def fileno(self) -> int:
        return self._stream.fileno()

    def read(self) -> bytes:
        """What has arrived, undecoded; nothing once the daemon has hung up."""
        return self._stream.recv(1 << 18)

    def receive(self) -> list[Any]:
        while (message := next(self._unpacker, None)) is None:
            if not (data := self.read()):
                raise ConnectionError("inkd closed the connection")
            self._unpacker.feed(data)
        if message[0] == 2 and self.first_arrival is None:
            self.first_arrival = time.perf_counter()
        return list(message)

    def call(self, method: str, **parameters: object) -> Any:
        """Events that come before the reply are skipped."""
        self._stream.sendall(msgpack.packb([0, 0, method, [parameters]]))
        while (message := self.receive())[0] != 1:
            pass
        if message[2]:
            raise RuntimeError(message[2])
        return message[3]

    def events(self, seconds: float) -> Iterator[dict[str, Any]]:
        """Each as it arrives, for so long."""
        end = time.perf_counter() + seconds
        while select.select([self], [], [], max(0, end - time.perf_counter()))[0]:
            yield self.receive()[2][0]
            yield from (message[2][0] for message in self._unpacker)
