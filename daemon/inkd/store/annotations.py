"""Highlights, handwriting and sticky notes that lie on top of a page."""

import sys
import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import msgpack

from inkd.ink import Box, Stroke
from inkd.store import codec


class Annotation(NamedTuple):
    """Its box and ink are where they were made; moving it changes only `offset`."""

    annotation: int
    page: int
    kind: str
    box: Box
    created: int
    revision: int
    """Differs whenever the ink or the text does."""
    text: str = ""
    offset: tuple[float, float] = (0.0, 0.0)
    hidden: bool = False
    binned: bool = False
    ink: bytes = b""
    """Packed, so that all annotations fit in memory."""

    def strokes(self) -> list[Stroke]:
        return codec.decode(self.ink) if self.ink else []

    def with_strokes(self, strokes: Sequence[Stroke]) -> "Annotation":
        return self._replace(ink=codec.encode(strokes) if strokes else b"")

    def to_row(self) -> tuple[int, int, bytes, int]:
        fields = msgpack.packb(self[2:])
        return self.annotation, self.page, fields, _checksum(self.annotation, self.page, fields)

    @classmethod
    def from_row(cls, row: Sequence[Any]) -> "Annotation":
        """Raises ValueError if the row is damaged."""
        annotation, page, fields, checksum = row
        if not isinstance(fields, bytes) or _checksum(annotation, page, fields) != checksum:
            raise ValueError(f"annotation {annotation} is damaged")
        kind, box, *rest = msgpack.unpackb(fields, use_list=False)
        return cls(annotation, page, sys.intern(kind), Box(*box), *rest)


def _checksum(annotation: int, page: int, fields: bytes) -> int:
    return zlib.crc32(fields, zlib.crc32(f"{annotation} {page}".encode()))
