"""What a page says, and which ink says it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from operator import itemgetter
from typing import Any, NamedTuple, overload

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


class _PackedLine(NamedTuple):
    words: bytes
    rest: list[Any]
    """The other arguments of `_unpack`."""

    def word_fields(self) -> Any:
        return msgpack.unpackb(self.words, use_list=False)


class PackedLines(Sequence[ReadLine]):
    """The lines in a reading's bytes, each made when it is asked for. A search needs few of them."""

    def __init__(self, data: bytes) -> None:
        self._lines: list[_PackedLine] = []
        self._made: dict[int, ReadLine] = {}
        stream = msgpack.Unpacker(read_size=len(data), max_buffer_size=len(data))
        stream.feed(data)
        stream.read_array_header()
        stream.skip()
        for _ in range(stream.read_array_header()):
            count, start = stream.read_array_header(), stream.tell()
            stream.skip()
            self._lines.append(_PackedLine(data[start : stream.tell()], list(islice(stream, count - 1))))

    def __len__(self) -> int:
        return len(self._lines)

    @overload
    def __getitem__(self, at: int) -> ReadLine: ...
    @overload
    def __getitem__(self, at: slice) -> list[ReadLine]: ...
    def __getitem__(self, at: int | slice) -> ReadLine | list[ReadLine]:
        if isinstance(at, slice):
            return [self[number] for number in range(len(self))[at]]
        if at not in self._made:
            self._made[at] = _unpack(self._lines[at].word_fields(), *self._lines[at].rest)
        return self._made[at]

    def holding(self, strokes: Iterable[int]) -> list[ReadLine]:
        """The lines with any of these strokes."""
        sought, found = set(strokes), []
        for number, line in enumerate(self._lines):
            if not sought:
                break
            if held := sought.intersection(chain.from_iterable(map(itemgetter(1), line.word_fields()))):
                found.append(self[number])
                sought -= held
        return found

    def lattice_lengths(self, absent: int) -> list[int]:
        lattices = [line.rest[0] for line in self._lines]
        lengths = Lattice.lengths(filter(None, lattices))
        return [(lattice and next(lengths)) or absent for lattice in lattices]

    @property
    def has_rivals(self) -> bool:
        return any(any(line.rest[4:]) for line in self._lines)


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
