"""MessagePack requests from bytes, in bounded memory. No I/O."""

import io
from array import array
from itertools import islice
from typing import Any

import msgpack

from inkd.service.errors import Code, RequestError
from inkd.service.right_of_way import give_way

MAX_REQUEST_BYTES = 32 << 20
MAX_NUMBERS = 2_000_000
MAX_VALUES = 500_000
MAX_DEPTH = 12

_ARRAY_TAGS = frozenset([*range(0x90, 0xA0), 0xDC, 0xDD])
_MAP_TAGS = frozenset([*range(0x80, 0x90), 0xDE, 0xDF])
_CHANNELS = ("x", "y", "t", "pressure")
_NUMBERS_AT_ONCE = 4096


class Framer:
    """Cuts a stream into messages without building them. After an error the stream is beyond repair."""

    def __init__(self) -> None:
        self.pending = bytearray()
        self._scanner = msgpack.Unpacker(max_buffer_size=2 * MAX_REQUEST_BYTES, read_size=4096)
        self._start = 0

    def feed(self, data: bytes) -> None:
        self.pending += data
        self._scanner.feed(data)

    def next_message(self) -> bytearray | None:
        try:
            self._scanner.skip()
            size = self._scanner.tell() - self._start
        except msgpack.OutOfData:
            size = None
        except ValueError:
            raise RequestError(Code.BAD_REQUEST, "this is not MessagePack, or is nested too deeply") from None
        if (size or len(self.pending)) > MAX_REQUEST_BYTES:
            raise RequestError(Code.TOO_LARGE, f"a request may have at most {MAX_REQUEST_BYTES >> 20} MiB")
        if size is None:
            return None
        self._start += size
        message = self.pending[:size]
        del self.pending[:size]
        return message


def request_id(start: bytes | bytearray) -> int | None:
    """The id in a message that begins like a request, however it goes on."""
    unpacker = msgpack.Unpacker(max_array_len=0, max_map_len=0)
    unpacker.feed(start[:32])
    try:
        if unpacker.read_array_header() >= 2 and unpacker.unpack() == 0:
            number = unpacker.unpack()
            return number if type(number) is int else None
    except (ValueError, msgpack.OutOfData):
        pass
    return None


def parse_request(message: bytes | bytearray) -> tuple[str, dict[str, Any]]:
    """The method and its parameters."""
    try:
        request = _Reader(message).value()
    except (ValueError, OverflowError) as error:
        raise RequestError(Code.BAD_REQUEST, f"the request cannot be read: {error}") from None
    match request:
        case [0, int(), str(method), [] | None | [None]]:
            return method, {}
        case [0, int(), str(method), [dict(parameters)]]:
            return method, parameters
    raise RequestError(Code.BAD_REQUEST, "a request must be [0, id, method, [{parameters}]]")


class _Reader:
    """One byte can stand for a 60-byte Python object, so containers are counted before they are built."""

    def __init__(self, message: bytes | bytearray) -> None:
        self._message = message
        self._unpacker = msgpack.Unpacker(
            io.BytesIO(message), max_buffer_size=MAX_REQUEST_BYTES, max_array_len=0, max_map_len=0
        )
        self._values = self._numbers = 0

    def value(self, depth: int = 0, key: str | None = None) -> Any:
        if depth > MAX_DEPTH:
            raise ValueError(f"it is nested more than {MAX_DEPTH} deep")
        tag = self._message[self._unpacker.tell()]
        if tag in _ARRAY_TAGS:
            length = self._unpacker.read_array_header()
            if key in _CHANNELS:
                return self._channel(key, length)
            self._count(length)
            return [self.value(depth + 1) for _ in range(length)]
        if tag in _MAP_TAGS:
            length = self._unpacker.read_map_header()
            self._count(2 * length)
            fields = {}
            for _ in range(length):
                if not isinstance(name := self.value(depth + 1), str):
                    raise ValueError("the keys of a map must be text")
                fields[name] = self.value(depth + 1, name)
            return fields
        return self._unpacker.unpack()

    def _count(self, values: int) -> None:
        self._values += values
        if self._values > MAX_VALUES:
            raise RequestError(Code.TOO_LARGE, f"a request may hold {MAX_VALUES:,} values besides its points")

    def _channel(self, name: str, length: int) -> "array[float]":
        give_way()
        self._numbers += length
        if self._numbers > MAX_NUMBERS:
            raise RequestError(Code.TOO_LARGE, f"the strokes of a request may hold {MAX_NUMBERS:,} numbers")
        numbers = array("d")
        try:
            for start in range(0, length, _NUMBERS_AT_ONCE):
                numbers.extend(islice(self._unpacker, min(_NUMBERS_AT_ONCE, length - start)))
        except (TypeError, ValueError):
            raise RequestError(Code.BAD_PARAMETER, f"{name} must be a list of numbers") from None
        return numbers
