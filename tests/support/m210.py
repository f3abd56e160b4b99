"""A Pegasus M210 as its protocol describes it. Standard library only, so that a bare machine can run it."""

import random
import struct

PEN_UP = bytes.fromhex("00 00 00 80")
PAYLOAD = 62


def memory_image(notes, last_stroke_open=False):
    """Each note is a list of strokes, and each stroke a list of (x, y) in the receiver's units."""
    image = b""
    for number, strokes in enumerate(notes, 1):
        body = b"".join(b"".join(struct.pack("<hh", *p) for p in stroke) + PEN_UP for stroke in strokes)
        if last_stroke_open and number == len(notes):
            body = body[: -len(PEN_UP)]
        following = (len(image) + 14 + len(body)).to_bytes(3, "little")
        image += (following + bytes([0x3F, number, len(notes)])).ljust(14, b"\0") + body
    return image + bytes(14) if notes else b""


def report(data):
    return data.ljust(64, b"\0")


def live_reports(stroke):
    return [*(report(struct.pack("<BBhh", 0x42, 1, *point)) for point in stroke), report(b"\x42")]


class M210:
    """`answer` takes one command and returns the 64-byte reports that it causes.

    A share `loss` of the data packets is lost, resent ones too. Those numbered in `never` always are.
    """

    def __init__(self, notes=(), loss=0.0, never=(), seed=0):
        self.image = memory_image(notes)
        self.loss, self.never = loss, set(never)
        self.mode, self.state = 2, "idle"
        self.commands, self.erasures, self.resends = [], 0, 0
        self._random = random.Random(seed)

    def answer(self, frame):
        frame = frame.lstrip(b"\0")  # hidraw's report id
        command = frame[2 : 2 + frame[1]]
        self.commands.append(command)
        count = -(-len(self.image) // PAYLOAD)
        match self.state, *command:
            case "idle", 0x95:
                return [report(bytes.fromhex("80 A9 28 01 51 01 09 7D 1C 0E") + bytes([self.mode]))]
            case "idle", 0x80, 0xB5, _, mode:
                self.mode = mode
            case "idle", 0xB0:
                self.image, self.erasures = b"", self.erasures + 1
            case "idle", 0xB5 if count:
                self.state = "offering"
                return [report(b"\xaa" * 5 + count.to_bytes(2, "big") + b"\x55\x55")]
            case "offering", 0xB6:
                self.state = "sending"
                return self._packets(range(1, count + 1))
            case "sending", 0xB7, high, low:
                self.resends += 1
                return self._packets([high << 8 | low])
            case _, 0xB6 | 0xB7:
                self.state = "idle"
        return []

    def press_mode_button(self):
        self.mode = 3 - self.mode
        return [report(b"\x80\xb5")]

    def _packets(self, numbers):
        return [
            report(number.to_bytes(2, "big") + self.image[(number - 1) * PAYLOAD : number * PAYLOAD])
            for number in numbers
            if number not in self.never and self._random.random() >= self.loss
        ]
