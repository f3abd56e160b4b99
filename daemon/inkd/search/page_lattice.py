"""A page's lines as one lattice, so that a match can run from one into the next."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from inkd.recognition import ReadLine
from inkd.recognition.lattice import COST_PER_NAT, Arc, Lattice, pack
from inkd.recognition.slots import NOTHING
from inkd.search.kernel.binding import Symbols

_LINE_BREAK = Lattice(pack([[(" ", 0)]]), (1,), ())
_HYPHENATED = Lattice(pack([[(" ", 0), (NOTHING, 0)]]), (1,), ())
_UNREAD = Lattice.of_text("", ())
_LIKELY_SPACE = 4 * COST_PER_NAT


class PageLattice:
    def __init__(self, lines: Sequence[ReadLine]) -> None:
        parts = [_LINE_BREAK]
        for line in lines:
            parts += [line.lattice or _UNREAD, _HYPHENATED if line.text.endswith("-") else _LINE_BREAK]
        self.arcs: Symbols = np.frombuffer(b"".join(part.arcs for part in parts), np.uint8)
        self._lines = lines
        self._origins = list(accumulate(map(len, parts)))[:-1:2]

    def lines(self, start: int, end: int) -> Sequence[ReadLine]:
        """Those that a match touches."""
        return self._lines[self._touched(start, end)]

    def strokes(self, start: int, end: int) -> list[int]:
        """Those of a match, with the rest of its last word and the punctuation around it."""
        found, touched = [], self._touched(start, end)
        for line, origin in zip(self._lines[touched], self._origins[touched], strict=True):
            if line.lattice and start - origin < len(line.lattice):
                first, stop = max(0, start - origin), min(len(line.lattice), end - origin)
                found += line.lattice.strokes(*_widened(line.lattice, first, stop))
        return sorted(found)

    def _touched(self, start: int, end: int) -> slice:
        return slice(max(0, bisect_right(self._origins, start) - 1), bisect_left(self._origins, end))


def _widened(line: Lattice, first: int, stop: int) -> tuple[int, int]:
    slots, edges = line.slots, (0, *line.stops)
    while stop < len(line) and dict(slots[stop]).get(" ", np.inf) > _LIKELY_SPACE:
        stop += 1
    opening, closing = edges[bisect_right(edges, first) - 1], edges[bisect_left(edges, stop)]
    return (
        first if _has_letters(slots[opening:first]) else opening,
        stop if _has_letters(slots[stop:closing]) else closing,
    )


def _has_letters(slots: Sequence[Sequence[Arc]]) -> bool:
    return any(slot[0][0].isalnum() for slot in slots)
