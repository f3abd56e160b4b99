"""What else a line may say: a row of slots, each with its likeliest letters and their costs.

native/include/lattice.h describes the bytes.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

import msgpack
import numpy as np
from numpy.typing import NDArray

from inkd.recognition.folding import PUNCTUATION, fold
from inkd.recognition.slots import (
    NOTHING,
    SYMBOLS,
    UNKNOWN,
    Slots,
    align,
    columns_of,
    slots_of,
    with_punctuation_optional,
)
from inkd.scripts import is_unspaced

if TYPE_CHECKING:
    from inkd.recognition.network import Frames

VERSION = 1
"""Raise it whenever the same frames would give another lattice."""

COST_PER_NAT = 8
CERTAIN = "\x02"
_LAST = _WIDE = 0x80
_SYMBOL = rb"(?:[\0-\x7f]|[\x80-\xff]..)"
_SLOT = re.compile(rb"(?:[\0-\x7f]%b)*[\x80-\xff]%b" % (_SYMBOL, _SYMBOL), re.DOTALL)
_TRUST_IN_READING = 0.3

Arc = tuple[str, int]
"""A symbol and its cost."""
OPTIONAL_SPACE: list[Arc] = [(" ", 0), (NOTHING, 0)]


class Limits(NamedTuple):
    """The paper's two ways to prune a slot."""

    rank: int = 5
    """How many letters it keeps at most."""
    score: float = 0.002
    """The least probability that it keeps."""


LIMITS = Limits()


def pack(slots: Iterable[Sequence[Arc]]) -> bytes:
    packed = bytearray()
    for slot in slots:
        for number, (symbol, cost) in enumerate(slot, 1):
            packed.append(cost | (_LAST if number == len(slot) else 0))
            packed += symbol.encode() if symbol.isascii() else (_WIDE << 16 | ord(symbol)).to_bytes(3)
    return bytes(packed)


def unpack(packed: bytes) -> Iterator[list[Arc]]:
    slot, at = [], 0
    while at < len(packed):
        head, code = packed[at], packed[at + 1]
        if code & _WIDE:
            code = int.from_bytes(packed[at + 1 : at + 4]) ^ _WIDE << 16
            at += 2
        at += 2
        slot.append((chr(code), head & ~_LAST))
        if head & _LAST:
            yield slot
            slot = []


@dataclass(frozen=True)
class Lattice:
    """Its words are those of the best reading. A Latin one ends with the slot of a space, or its line."""

    arcs: bytes
    stops: tuple[int, ...]
    """The slot after each word."""
    reach: tuple[tuple[int, int, int], ...]
    """Each stroke's id, its first slot and the slot after its last."""
    covers: tuple[tuple[int, str, int], ...] = ()
    """The slot, symbol and count of slots of each character whose ink goes on past the slot of its arc."""

    @classmethod
    def of(
        cls,
        frames: "Frames",
        ids: Sequence[int],
        words: Sequence[tuple[str, Sequence[int]]],
        limits: Limits | None = None,
    ) -> "Lattice":
        """`ids` names the strokes behind `frames`, and `words` holds the best reading's texts and strokes."""
        texts = [fold(text) or UNKNOWN for text, _ in words]
        letters = columns_of(" ".join(texts))
        seen, middles = slots_of(frames.log_probs)
        slot_at, letter_at = align(seen, letters)
        # The index -1 picks the last row: a slot that the network left empty, or the reading did.
        read = np.eye(len(SYMBOLS))[np.append(letters, 0)[letter_at]]
        slots = np.vstack([seen, np.eye(1, len(SYMBOLS))])[slot_at]
        slots += _TRUST_IN_READING * (read - slots)
        arcs = _pruned(with_punctuation_optional(slots), limits or LIMITS)
        kept = (letter_at >= 0) | [any(symbol != NOTHING for symbol, _ in slot) for slot in arcs]
        slot_at, letter_at = slot_at[kept], letter_at[kept]

        letter_slots = np.flatnonzero(letter_at >= 0)
        x = np.zeros(len(letter_slots))
        if (placed := np.flatnonzero(slot_at >= 0)).size:
            seen_x = np.interp(middles[slot_at[placed]], np.arange(len(frames.x)), frames.x)
            x = np.interp(letter_slots, placed, seen_x)
        spans = dict(zip(ids, frames.spans.tolist(), strict=True))
        reach: list[tuple[int, int, int]] = []
        stops, first = [], 0
        for text, (_, strokes) in zip(texts, words, strict=True):
            own = slice(first, first + len(text))
            reach += [(int(i), *_reach(spans[i], x[own], letter_slots[own])) for i in strokes]
            first = own.stop + 1
            stops.append(int(letter_slots[own.stop]) + 1 if first < len(letters) else len(slot_at))
        return cls(pack(arcs[i] for i in np.flatnonzero(kept)), tuple(stops), tuple(reach))

    @classmethod
    def of_text(cls, text: str, strokes: Sequence[int]) -> "Lattice":
        """One word that says `text` and nothing else."""
        folded = fold(text).strip()
        # Punctuation, unlike a space, can be passed over, which lets a hyphenated word's halves meet.
        ending = (
            "" if folded.endswith(PUNCTUATION) else PUNCTUATION if is_unspaced(folded[-1:] or " ") else " "
        )
        symbols = PUNCTUATION + (folded or UNKNOWN) + ending
        slots = [
            [(CERTAIN, 0), *(OPTIONAL_SPACE if symbol == PUNCTUATION else [(symbol, 0)])]
            for symbol in symbols
        ]
        return cls(pack(slots), (len(slots),), tuple((int(i), 0, len(slots)) for i in strokes))

    @classmethod
    def joined(cls, parts: Sequence["Lattice"]) -> "Lattice":
        placed = list(zip(parts, accumulate(map(len, parts), initial=0), strict=False))
        return cls(
            b"".join(part.arcs for part in parts),
            tuple(stop + by for part, by in placed for stop in part.stops),
            tuple((i, first + by, stop + by) for part, by in placed for i, first, stop in part.reach),
            tuple((slot + by, symbol, count) for part, by in placed for slot, symbol, count in part.covers),
        )

    def __len__(self) -> int:
        return self.stops[-1] if self.stops else 0

    @cached_property
    def slots(self) -> list[list[Arc]]:
        return list(unpack(self.arcs))

    def slot(self, number: int) -> list[Arc]:
        """Without unpacking the others."""
        return next(unpack(self._packed_slots[number]))

    @cached_property
    def _packed_slots(self) -> list[bytes]:
        return _SLOT.findall(self.arcs)

    def word(self, number: int) -> "Lattice":
        start, end = (0, *self.stops)[number : number + 2]
        reach = [(i, first - start, stop - start) for i, first, stop in self.reach if start <= first < end]
        covers = [
            (slot - start, symbol, min(count, end - slot))
            for slot, symbol, count in self.covers
            if start <= slot < end
        ]
        return Lattice(pack(self.slots[start:end]), (end - start,), tuple(reach), tuple(covers))

    def set_off(self) -> "Lattice":
        """Latin words among characters: a word may end on either side, and a phrase may go on."""
        edge = pack([OPTIONAL_SPACE])
        stops = (*(stop + 1 for stop in self.stops[:-1]), len(self) + 2)
        reach = tuple((i, first + 1, stop + 1) for i, first, stop in self.reach)
        return Lattice(edge + self.arcs + edge, stops, reach)

    def end_of(self, slot: int, symbol: str) -> int:
        """The slot after the ink of the character in a slot, or of the best there if that was pruned."""
        if symbol not in dict(arcs := self.slot(slot)):
            symbol = arcs[0][0]
        return slot + next((count for *arc, count in self.covers if arc == [slot, symbol]), 1)

    def renumbered(self, new_ids: Mapping[int, int]) -> "Lattice":
        return replace(self, reach=tuple((new_ids[i], first, stop) for i, first, stop in self.reach))

    def strokes(self, start: int, end: int) -> list[int]:
        """Those mostly inside these slots, or that hold most of them."""
        return [
            i
            for i, first, stop in self.reach
            if 2 * (min(stop, end) - max(first, start)) >= min(stop - first, end - start)
        ]

    def to_bytes(self) -> bytes:
        return bytes(msgpack.packb([self.arcs, self.stops, self.reach, self.covers]))

    @classmethod
    def from_bytes(cls, data: bytes) -> "Lattice":
        return cls(*msgpack.unpackb(data, use_list=False))

    @staticmethod
    def lengths(packed: Iterable[bytes]) -> Iterator[int]:
        """Of the lattices that gave these bytes, which is much quicker than making them."""
        fields = msgpack.Unpacker(read_size=4096)
        for data in packed:
            fields.feed(data)
            count = fields.read_array_header()
            fields.skip()
            yield max(fields.unpack(), default=0)
            for _ in range(count - 2):
                fields.skip()


def _pruned(slots: Slots, limits: Limits) -> list[list[Arc]]:
    """The rank limit counts letters only. A slot's best symbol stays whatever its score."""
    costs = np.rint(-COST_PER_NAT * np.log(slots.clip(1e-6, 1))).astype(int).tolist()
    pruned = []
    for slot, cost, order in zip(slots, costs, np.argsort(-slots, kind="stable"), strict=True):
        likely = order[: max(1, int((slot >= limits.score).sum()))].tolist()
        dropped = [column for column in likely if SYMBOLS[column] not in (NOTHING, " ")][limits.rank :]
        pruned.append([(SYMBOLS[column], cost[column]) for column in likely if column not in dropped])
    return pruned


def _reach(span: Sequence[float], x: NDArray[np.float64], slots: NDArray[np.intp]) -> tuple[int, int]:
    """The letters that were read over a stroke, or else the nearest one."""
    left, right = span
    over = slots[(left <= x) & (x <= right)]
    if not over.size:
        over = slots[[abs(x - (left + right) / 2).argmin()]]
    return int(over[0]), int(over[-1]) + 1
