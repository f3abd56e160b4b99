"""What a page says, and which ink says it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import msgpack

from inkd.ink import Box, Stroke, bounds, union
from inkd.recognition.lattice import Lattice
from inkd.scripts import joined


@dataclass(frozen=True)
class Word:
    text: str
    """Empty if the ink is not legible. In Chinese and Japanese, each character is a word."""
    strokes: tuple[int, ...]
    box: Box
    fixed: bool = False
    """The owner gave the text."""

    @classmethod
    def of(cls, text: str, ids: Iterable[int], page: Sequence[Stroke], fixed: bool = False) -> "Word":
        strokes = tuple(sorted(map(int, ids)))
        return cls(text, strokes, bounds(page[i] for i in strokes), fixed)


@dataclass(frozen=True)
class ReadLine:
    words: list[Word]
    """In reading order. Each stroke of the line is in exactly one."""
    lattice: Lattice | None = None
    confidence: float = 0.0
    angle: float = 0.0
    """The direction in which the line was read, in radians."""
    key: bytes = b""
    """Changes when the line's ink or the owner's fixes do, whatever the strokes' ids."""
    rival: Lattice | None = None
    """What else it says where it may be either Latin, or Chinese or Japanese. That is searched too."""

    @property
    def text(self) -> str:
        return joined(word.text for word in self.words)

    @property
    def box(self) -> Box:
        return union(word.box for word in self.words)

    @property
    def strokes(self) -> list[int]:
        return sorted(stroke for word in self.words for stroke in word.strokes)


@dataclass(frozen=True)
class Reading:
    kinds: list[str]
    """`text` or `drawing`, for each stroke."""
    lines: list[ReadLine]
    version: str
    """Of the models that made it."""

    def to_bytes(self) -> bytes:
        return bytes(msgpack.packb([self.kinds, [_pack(line) for line in self.lines], self.version]))

    @classmethod
    def from_bytes(cls, data: bytes) -> "Reading":
        """Raises ValueError if the bytes are not those of a reading."""
        try:
            kinds, lines, version = msgpack.unpackb(data)
            return cls(kinds, [_unpack(*line) for line in lines], version)
        except (TypeError, ValueError) as error:
            raise ValueError(f"the stored reading is damaged: {error}") from None


def _pack(line: ReadLine) -> list[object]:
    words = [(word.text, word.strokes, tuple(word.box), word.fixed) for word in line.words]
    lattice, rival = (None if each is None else each.to_bytes() for each in (line.lattice, line.rival))
    return [words, lattice, line.confidence, line.angle, line.key, rival]


def _unpack(
    words: list[Any],
    lattice: bytes | None,
    confidence: float,
    angle: float,
    key: bytes,
    rival: bytes | None = None,
) -> ReadLine:
    return ReadLine(
        [Word(text, tuple(strokes), Box(*box), fixed) for text, strokes, box, fixed in words],
        None if lattice is None else Lattice.from_bytes(lattice),
        confidence,
        angle,
        key,
        None if rival is None else Lattice.from_bytes(rival),
    )
