"""Downloads and erases the notes of a Pegasus M210. Nothing is checksummed, and packets get lost."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from inkd.devices.dock import Line, StoredNote
from inkd.devices.errors import DeviceError
from inkd.devices.settings import CaptureSettings
from inkd.ink import InkError, Stroke
from inkd.pendata.m210 import on_page, read_notes

REPORT_SIZE = 64


def command(*codes: int) -> bytes:
    return bytes([0x02, len(codes), *codes]).ljust(8, b"\0")


ASK_VERSION = command(0x95)
_ERASE, _BEGIN, _ACKNOWLEDGE, _REFUSE = 0xB0, 0xB5, 0xB6, 0xB7
CANCEL = command(_REFUSE)

_VERSION = re.compile(rb"\x80\xa9.{9}", re.DOTALL)
_SIZE = re.compile(rb"\xaa{5}(..)\x55\x55", re.DOTALL)
_SIZE_PADDING = re.compile(rb".{55}", re.DOTALL)
_LIVE = re.compile(rb"(?:[\x40-\x42][\x00-\x0f]|\x80\xb5).{4}\0{58}", re.DOTALL)

REPLY_SECONDS = 0.5
_ATTEMPTS = 3
_RESENDS = 10
# How long an erase takes is not known.
_ATTEMPTS_AFTER_ERASE = 60


class PegasusMemory:
    def __init__(self, line: Line, settings: CaptureSettings) -> None:
        self._line = line
        self._place = partial(on_page, units_per_mm=settings.pegasus_units_per_mm, clip=settings.pegasus_clip)
        self._downloaded = 0

    def download(self, on_problem: Callable[[str], None]) -> Iterator[StoredNote]:
        self._downloaded = 0
        count = self._begin()
        image = self._transfer(count) if count else b""
        self._downloaded = count
        try:
            for number, originals in read_notes(image):
                name = f"pegasus {number} at {originals[0].x[0]:g},{originals[0].y[0]:g}"
                strokes = [Stroke.of(*self._place(stroke.x, stroke.y)) for stroke in originals]
                yield StoredNote(name, strokes, originals, title=f"Note {number}")
        except InkError as error:
            on_problem(str(error))

    def erase(self) -> None:
        # Empty memory is told by silence alone, so a lost reply must never lead to an erase.
        if not self._downloaded:
            return
        if self._size() != self._downloaded:
            raise DeviceError("its notes changed after the download, so nothing was erased")
        self._downloaded = 0
        self._line.send(command(_ERASE))
        if self._size(_ATTEMPTS_AFTER_ERASE):
            raise DeviceError("it still holds notes after the command to erase them")

    def _size(self, attempts: int = _ATTEMPTS) -> int:
        if count := self._begin(attempts):
            self._line.send(CANCEL)
        return count

    def _begin(self, attempts: int = _ATTEMPTS) -> int:
        """The number of packets on offer. With no notes the receiver does not reply."""
        with self._line.listening():
            if not self._ask(ASK_VERSION, _VERSION, attempts):
                raise DeviceError("it does not answer")
            if not (size := self._ask(command(_BEGIN), _SIZE, _ATTEMPTS)):
                return 0
            # In a byte stream, the packets start where this report ends.
            self._line.expect(partial(_take, _SIZE_PADDING), REPLY_SECONDS)
        if not (count := int.from_bytes(size[1], "big")):
            self._line.send(CANCEL)
        return count

    def _ask(self, question: bytes, answer: re.Pattern[bytes], attempts: int) -> re.Match[bytes] | None:
        for attempt in range(attempts):
            if attempt:
                self._line.send(CANCEL)  # If only the reply was lost, the receiver is waiting for us.
            self._line.send(question)
            if reply := self._line.expect(partial(_take, answer), REPLY_SECONDS):
                return reply
        return None

    def _transfer(self, count: int) -> bytes:
        packets = _Packets(count)
        with self._line.listening(packets.sift):
            self._line.send(command(_ACKNOWLEDGE))
            self._collect(packets, until=count)
            try:
                for number in packets.numbers:
                    self._insist(packets, number)
            except DeviceError:
                self._line.send(CANCEL)
                self._collect(packets, until=None)
                raise
            self._line.send(command(_ACKNOWLEDGE))
        return b"".join(packets.payloads[number] for number in packets.numbers)

    def _insist(self, packets: "_Packets", number: int) -> None:
        for _ in range(_RESENDS):
            if number in packets.payloads:
                return
            self._line.send(command(_REFUSE, *number.to_bytes(2, "big")))
            self._collect(packets, until=number)
        if number not in packets.payloads:
            raise DeviceError(f"packet {number} of {len(packets.numbers)} never came; dock it again")

    def _collect(self, packets: "_Packets", until: int | None) -> None:
        """Ends at that packet, or when no new one comes."""
        while until not in packets.payloads and self._line.expect(packets.take, REPLY_SECONDS):
            pass


class _Packets:
    def __init__(self, count: int) -> None:
        self.numbers = range(1, count + 1)
        self.payloads: dict[int, bytes] = {}
        self._unfinished = b""

    def sift(self, data: bytes) -> tuple[bytes, bytes]:
        """Past a megabyte, packet numbers look like pen reports. Only their zeros tell those apart."""
        data = self._unfinished + data
        whole = len(data) - len(data) % REPORT_SIZE
        self._unfinished = data[whole:]
        stored, live = [], []
        for at in range(0, whole, REPORT_SIZE):
            report = data[at : at + REPORT_SIZE]
            number = int.from_bytes(report[:2], "big")
            if number in self.numbers and (number == self.numbers[-1] or not _LIVE.match(report)):
                stored.append(report)
            else:
                live.append(report)
        return b"".join(stored), b"".join(live)

    def take(self, heard: bytearray) -> bool | None:
        before = len(self.payloads)
        for at in range(0, len(heard), REPORT_SIZE):
            self.payloads[int.from_bytes(heard[at : at + 2], "big")] = bytes(heard[at + 2 : at + REPORT_SIZE])
        heard.clear()
        return len(self.payloads) > before or None


def _take(pattern: re.Pattern[bytes], heard: bytearray) -> re.Match[bytes] | None:
    if found := pattern.search(bytes(heard)):
        del heard[: found.end()]
    return found
