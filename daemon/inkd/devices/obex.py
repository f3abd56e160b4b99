"""As much of an OBEX client as a Livescribe pen needs: connect, get, disconnect."""

import struct
from collections.abc import Iterator
from contextlib import contextmanager

from inkd.devices.dock import Line
from inkd.devices.errors import DeviceError

_CONNECT, _DISCONNECT, _GET = 0x80, 0x81, 0x83
_CONTINUE, _SUCCESS = 0x10, 0x20
# Livescribe pens leave this bit off when more follows.
_FINAL = 0x80
_NAME, _TARGET, _BODY, _LAST_BODY, _CONNECTION = 0x01, 0x46, 0x48, 0x49, 0xCB
_PREFIX = struct.Struct(">BH")
_VERSION_FLAGS_AND_PACKET_SIZE = struct.pack(">BBH", 0x10, 0, 1024)

# The pen packs a whole notebook before it replies.
REPLY_SECONDS = 60.0
_CONNECT_SECONDS = 5.0
_LARGEST_OBJECT = 64 << 20


class Obex:
    def __init__(self, line: Line) -> None:
        self._line = line
        self._connection = b""

    @contextmanager
    def connected(self, target: bytes) -> Iterator[None]:
        with self._line.listening(lambda data: (data, b"")):
            request = _VERSION_FLAGS_AND_PACKET_SIZE + _framed(_TARGET, target)
            _, reply = self._exchange(_CONNECT, request, "a connection", _CONNECT_SECONDS)
            number = dict(_headers(reply[len(_VERSION_FLAGS_AND_PACKET_SIZE) :])).get(_CONNECTION)
            self._connection = bytes([_CONNECTION, *number]) if number else b""
            try:
                yield
            finally:
                self._line.send(_framed(_DISCONNECT, self._connection))
            self._line.expect(_take_packet, _CONNECT_SECONDS)

    def get(self, name: str) -> bytes:
        body = bytearray()
        request = self._connection + _framed(_NAME, f"{name}\0".encode("utf-16-be"))
        received = 0
        while received < _LARGEST_OBJECT:
            code, reply = self._exchange(_GET, request, name, REPLY_SECONDS)
            body += b"".join(value for kind, value in _headers(reply) if kind in (_BODY, _LAST_BODY))
            if code == _SUCCESS:
                return bytes(body)
            request = self._connection
            received += max(len(reply), 256)  # So that endless empty parts end too.
        raise DeviceError(f"{name} is larger than {_LARGEST_OBJECT >> 20} MB")

    def _exchange(self, operation: int, request: bytes, subject: str, seconds: float) -> tuple[int, bytes]:
        self._line.send(_framed(operation, request))
        if (packet := self._line.expect(_take_packet, seconds)) is None:
            raise DeviceError(f"it does not answer when asked for {subject}; dock it again")
        if (code := packet[0] & ~_FINAL) not in (_CONTINUE, _SUCCESS):
            raise Refusal(f"it refused {subject} with OBEX code {packet[0]:#04x}")
        return code, packet[_PREFIX.size :]


class Refusal(DeviceError):
    """The connection is still good for other requests."""


def _framed(code: int, content: bytes) -> bytes:
    return _PREFIX.pack(code, _PREFIX.size + len(content)) + content


def _take_packet(heard: bytearray) -> bytes | None:
    if len(heard) < _PREFIX.size or len(heard) < (size := _PREFIX.unpack_from(heard)[1]):
        return None
    if size < _PREFIX.size:
        raise DeviceError("its reply is not OBEX")
    packet = bytes(heard[:size])
    del heard[:size]
    return packet


def _headers(data: bytes) -> Iterator[tuple[int, bytes]]:
    """The top two bits of a header's kind say how long it is."""
    while data:
        if data[0] < 0x80:
            start, end = _PREFIX.size, int.from_bytes(data[1:3], "big")
        else:
            start, end = 1, 2 if data[0] < 0xC0 else 5
        if not start <= end <= len(data):
            raise DeviceError("its reply has a damaged OBEX header")
        yield data[0], data[start:end]
        data = data[end:]
