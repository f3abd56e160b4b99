"""The framing of the PC Notes Taker's stream. What a packet's bytes mean is not public.

A byte with bit 7 set starts a packet of 11 or 13 bytes, each of which carries 7 bits. When the pen
lifts, zeros fill the stream to a multiple of 8 bytes.
"""

from inkd.devices.events import Signal

SHORT, LONG = 11, 13
BITS = 7
START = 1 << BITS


class Framer:
    """Yields the first `size` bytes of each packet that has as many, without waiting for the rest."""

    def __init__(self, size: int = SHORT) -> None:
        self._size = size
        self._packet: bytearray | None = None

    def feed(self, data: bytes) -> list[bytes | Signal]:
        found: list[bytes | Signal] = []
        for byte in data:
            if byte & START:
                if self._packet and self._packet[SHORT:] == b"\0":
                    found.append(Signal.PEN_UP)
                self._packet = bytearray([byte - START])
            elif self._packet is not None:
                self._packet.append(byte)
                overlong = len(self._packet) > LONG
                if self._packet[SHORT:] == b"\0\0" or (overlong and byte == 0):
                    found.append(Signal.PEN_UP)
                    self._packet = None
                elif overlong:
                    self._packet = None
                elif len(self._packet) == self._size:
                    found.append(bytes(self._packet))
        return found


def packets(data: bytes, size: int = SHORT) -> list[bytes]:
    return [found for found in Framer(size).feed(data) if isinstance(found, bytes)]
