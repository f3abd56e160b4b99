"""A page's lines as one lattice, so that a match can run from one into the next."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from inkd.recognition import ReadLine
from inkd.recognition.lattice import COST_PER_NAT, Lattice, pack
from inkd.recognition.slots import NOTHING
from inkd.search.kernel.binding import Symbols

_LINE_BREAK = Lattice(pack([[(" ", 0)]]), (1,), ())
_HYPHENATED = Lattice(pack([[(" ", 0), (NOTHING, 0)]]), (1,), ())
_UNREAD = Lattice.of_text("", ())
_LIKELY_SPACE = 4 * COST_PER_NAT


class PageLattice:
    def __init__(self, lines: Sequence[ReadLine]) -> None:
        self._parts = [_LINE_BREAK]
        for line in lines:
            self._parts += [line.lattice or _UNREAD, _HYPHENATED if line.text.endswith("-") else _LINE_BREAK]
        self.arcs: Symbols = np.frombuffer(b"".join(part.arcs for part in self._parts), np.uint8)

    def strokes(self, start: int, end: int) -> list[int]:
        """Those of a match, and of the rest of the word in which it ends."""
        found = []
        for part, origin in self._placed():
            first, stop = max(0, start - origin), min(len(part), end - origin)
            if part.reach and first < stop:
                while stop < len(part) and dict(part.slots[stop]).get(" ", np.inf) > _LIKELY_SPACE:
                    stop += 1
                found.append(part.strokes(first, stop))
        return sorted(chain(*found))

    def _placed(self) -> Iterator[tuple[Lattice, int]]:
        origin = 0
        for part in self._parts:
            yield part, origin
            origin += len(part)
