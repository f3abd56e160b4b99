"""Live ink from a Neo smartpen that speaks protocol 2.

A frame is C0, a command, a result (in replies only), a 16-bit length, the payload and C1. The two
marks are escaped inside a frame, so the next frame is always found again after garbage.
"""

import re
import struct
from collections.abc import Sequence

from inkd import __version__
from inkd.devices.driver import Driver
from inkd.devices.events import Event, Sample, Signal, Status
from inkd.devices.settings import NEO_PASSWORD_BYTES

MM_PER_UNIT = 25.4 * 56 / 600

VERSION, PASSWORD, SETTINGS, NOTEBOOKS = 0x01, 0x02, 0x04, 0x11
REPLY = 0x80
LOW_BATTERY, POWER_OFF = 0x61, 0x62
OLD_UP_OR_DOWN, OLD_PAGE, OLD_POINT = 0x63, 0x64, 0x65
DOWN, UP, PAGE, POINT = 0x69, 0x6A, 0x6B, 0x6C

_PAGE = struct.Struct("<III")
_POINT = struct.Struct("<BHHHBB")
_SETTINGS = struct.Struct("<?xB10xH5xB")
_TIME = struct.Struct("<Q")
_VERSION = struct.Struct("16s16s")

# Assumed until the pen states its own, which it cannot do through a pipe.
_FULL_FORCE = 1023
_CHARGING = 0x80
_LONGEST_FRAME = 1024
_ATTEMPTS = 5

_frames = re.compile(rb"\xc0([^\xc0\xc1]{3,%d})\xc1" % _LONGEST_FRAME).finditer

UNLOCKED, LOCKED = "unlocked", "locked: set neo_password"
REFUSED = "locked: a password was refused, so unlock it once with the maker's app"


def frame(command: int, payload: bytes = b"", result: int | None = None) -> bytes:
    head = bytes([command] if result is None else [command, result])
    body = head + len(payload).to_bytes(2, "little") + payload
    return b"\xc0%b\xc1" % re.sub(rb"[\xc0\xc1\x7d]", lambda mark: bytes([0x7D, mark[0][0] ^ 0x20]), body)


ASK_VERSION = frame(VERSION, struct.pack("16x2s16s8s", b"\xf0\x01", __version__.encode(), b"2.18"))
ASK_SETTINGS = frame(SETTINGS)
ASK_FOR_ALL_INK = frame(NOTEBOOKS, b"\xff\xff")


class NeoDecoder:
    def __init__(self) -> None:
        self._pending = b""
        self._address: str | None = None
        self._pen_ms: int | None = None
        self._full_force = _FULL_FORCE

    def feed(self, data: bytes) -> list[Event]:
        data = self._pending + data
        events: list[Event] = []
        end = 0
        for found in _frames(data):
            end = found.end()
            body = re.sub(rb"(?s)\x7d(.)", lambda escaped: bytes([escaped[1][0] ^ 0x20]), found[1])
            events += self._read_frame(body)
        self._pending = data[end:][-_LONGEST_FRAME - 1 :]
        return events

    def flush(self) -> list[Event]:
        return []

    def _read_frame(self, body: bytes) -> list[Event]:
        command = body[0]
        start = 4 if command & REPLY else 3
        payload = body[start:]
        if len(body) < start or int.from_bytes(body[start - 2 : start], "little") != len(payload):
            return []
        try:
            if command & REPLY:
                return [] if body[1] else self._read_reply(command - REPLY, payload)
            # The newer events start with a running count.
            return self._read_event(command, payload[1:] if DOWN <= command <= POINT else payload)
        except struct.error:
            return []

    def _read_event(self, command: int, payload: bytes) -> list[Event]:
        if command in (POINT, OLD_POINT):
            elapsed, force, x, y, x_hundredths, y_hundredths = _POINT.unpack_from(payload)
            if self._pen_ms is not None:
                self._pen_ms += elapsed
            x, y = (x + x_hundredths / 100) * MM_PER_UNIT, (y + y_hundredths / 100) * MM_PER_UNIT
            return [Sample(x, y, min(force / self._full_force, 1), self._address, self._pen_ms)]
        if command in (PAGE, OLD_PAGE):
            section_and_owner, book, page = _PAGE.unpack_from(payload)
            section, owner = divmod(section_and_owner, 1 << 24)
            self._address = f"{section}.{owner}.{book}.{page}"
        elif command in (DOWN, OLD_UP_OR_DOWN):
            (self._pen_ms,) = _TIME.unpack_from(payload, 0 if command == DOWN else 1)
            return [Signal.PEN_UP]
        elif command in (UP, POWER_OFF):
            return [Signal.PEN_UP]
        elif command == LOW_BATTERY:
            return [Status("battery", "low")]
        return []

    def _read_reply(self, request: int, payload: bytes) -> list[Event]:
        if request == VERSION:
            model, firmware = map(_text, _VERSION.unpack_from(payload))
            return [Status("model", model), Status("firmware", firmware)]
        if request == SETTINGS:
            locked, wrong_tries, full_force, battery = _SETTINGS.unpack_from(payload)
            self._full_force = full_force or _FULL_FORCE
            lock = UNLOCKED if not locked else REFUSED if wrong_tries else LOCKED
            return [Status("battery", "low" if battery & ~_CHARGING <= 10 else "good"), Status("lock", lock)]
        if request == PASSWORD:
            return [Status("lock", UNLOCKED if payload.startswith(b"\x01") else REFUSED)]
        if request == NOTEBOOKS:
            return [Status("mode", "live")]
        return []


def _text(padded: bytes) -> str:
    return padded.partition(b"\0")[0].decode(errors="replace")


class NeoDialogue:
    """Version, settings, the password if one is needed, then the request for ink.

    A pen allows few wrong passwords, so ours is sent once, and never to a pen that counts a wrong try.
    """

    def __init__(self, password: str) -> None:
        self._password = password.encode()
        self._repeats: list[bytes] = []

    def start(self) -> Sequence[bytes]:
        return self._ask(ASK_VERSION)

    def on_event(self, event: Status | Signal) -> Sequence[bytes]:
        if not isinstance(event, Status) or event.name in ("model", "battery"):
            return []
        self._repeats = []
        if event.name == "firmware":
            return self._ask(ASK_SETTINGS)
        if event.value == UNLOCKED:
            return self._ask(ASK_FOR_ALL_INK)
        if event.value == LOCKED and self._password:
            password, self._password = self._password, b""
            return [frame(PASSWORD, password.ljust(NEO_PASSWORD_BYTES, b"\0"))]
        return []

    def on_silence(self) -> Sequence[bytes]:
        return [self._repeats.pop()] if self._repeats else []

    def _ask(self, request: bytes) -> Sequence[bytes]:
        self._repeats = [request] * (_ATTEMPTS - 1)
        return [request]


DRIVER = Driver(
    decoder=lambda _: NeoDecoder(),
    dialogue=lambda settings: NeoDialogue(settings.neo_password),
    serial_commands=True,
)
