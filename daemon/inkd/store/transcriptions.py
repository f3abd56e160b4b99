"""What people have typed of a scan."""

import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import msgpack

from inkd.ink import Line, transcription_from_wire, transcription_to_wire
from inkd.store.records import Background


class Transcription(NamedTuple):
    """Packed, so that all fit in memory. The compression's checksum shows damage."""

    author: str
    """Empty for the page's own."""
    packed: bytes

    @classmethod
    def of(cls, author: str, lines: Sequence[Line]) -> "Transcription":
        return cls(author, zlib.compress(msgpack.packb(transcription_to_wire(lines))))

    @classmethod
    def from_row(cls, row: Sequence[Any]) -> "Transcription":
        """Raises ValueError or TypeError if the row is damaged."""
        _, author, packed, background = row
        Background.from_bytes(background)
        try:
            zlib.decompress(packed)
        except zlib.error as error:
            raise ValueError(error) from None
        return cls(author, packed)

    def lines(self) -> list[Line]:
        return transcription_from_wire(msgpack.unpackb(zlib.decompress(self.packed)))
