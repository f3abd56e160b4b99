"""The serial streams of the Nokia SU-1B and of the Logitech io2 and Maxell ADP-201.

A message is a type, a 16-bit length and a payload. The two families use different types, so one
decoder serves both. There is no sync mark or checksum: a message of unknown type, or the first after
garbage, counts only if a known header stands where it ends.
"""

import re
import struct

from inkd.devices.driver import Driver
from inkd.devices.events import Event, PenClock, Sample, Signal, Status
from inkd.devices.unmarked import UnmarkedDecoder
from inkd.pendata.pattern import MM_PER_EIGHTH, locate, unpack_address

HEADER = struct.Struct(">BH")
SU1B_POINT, SU1B_PEN_UP, IO2_CONNECT, IO2_POINT, IO2_PEN_UP = range(5)
PAYLOADS = {
    SU1B_POINT: struct.Struct(">IIBBB"),
    SU1B_PEN_UP: struct.Struct(""),
    IO2_CONNECT: struct.Struct(">HQQ"),
    IO2_POINT: struct.Struct(">QQHHB"),
    IO2_PEN_UP: struct.Struct(""),
}
SU1B_FULL_FORCE = 126
IO2_FULL_FORCE = 255

# A longer message is taken for garbage, as waiting for its end would hold up the ink.
_LONGEST_KNOWN = 64
_LONGEST_UNKNOWN = 255

_KNOWN = b"|".join(
    rb"\x%02x\x00[\x%02x-\x%02x]" % (kind, payload.size, _LONGEST_KNOWN) for kind, payload in PAYLOADS.items()
)
_known_header = re.compile(_KNOWN).match
# Payloads are full of small numbers, so the search is stricter: a pen-up must have no payload.
_find_header = re.compile(rb"(?![\x01\x04]\x00[^\x00])(?:%b)" % _KNOWN).search


class AnotoDecoder(UnmarkedDecoder):
    def _decode(self, data: bytes, more_to_come: bool) -> list[Event]:
        events: list[Event] = []
        at = 0
        while at + HEADER.size <= len(data):
            if not self._aligned:
                found = _find_header(data, at)
                if found is None:
                    at = len(data) - HEADER.size + 1
                    break
                at = found.start()
            kind, length = HEADER.unpack_from(data, at)
            end = at + HEADER.size + length
            known = _known_header(data, at) is not None
            if known and self._aligned:
                if end > len(data):
                    break
            elif not known and (kind in PAYLOADS or length > _LONGEST_UNKNOWN):
                at, self._aligned = at + 1, False
                continue
            elif more_to_come and end + HEADER.size > len(data):
                break
            elif end != len(data) and not _known_header(data, end):
                at, self._aligned = at + 1, False
                continue
            if known:
                events += _read_message(kind, PAYLOADS[kind].unpack_from(data, at + HEADER.size))
            at, self._aligned = end, True
        self._pending = data[at:]
        return events


def _read_message(kind: int, fields: tuple[int, ...]) -> list[Event]:
    if kind == SU1B_POINT:
        x_dots, y_dots, x_fraction, y_fraction, lightness = fields
        address, x, y = locate(x_dots << 3 | x_fraction >> 5, y_dots << 3 | y_fraction >> 5)
        pressure = max(0, SU1B_FULL_FORCE - 2 * lightness) / SU1B_FULL_FORCE
        return [Sample(x * MM_PER_EIGHTH, y * MM_PER_EIGHTH, pressure, address)]
    if kind == IO2_POINT:
        pen_ms, page, x, y, lightness = fields
        pressure = (IO2_FULL_FORCE - lightness) / IO2_FULL_FORCE
        return [Sample(x * MM_PER_EIGHTH, y * MM_PER_EIGHTH, pressure, unpack_address(page), pen_ms)]
    if kind == IO2_CONNECT:
        _version, pen_ms, pen_id = fields
        return [Signal.PEN_UP, PenClock(pen_ms), Status("pen", f"{pen_id:016x}")]
    return [Signal.PEN_UP]


DRIVER = Driver(decoder=lambda _: AnotoDecoder())
