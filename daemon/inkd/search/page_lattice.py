"""A page's lines as one lattice, so that a match can run from one into the next."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, chain, pairwise

import numpy as np

from inkd.recognition import Reading, ReadLine
from inkd.recognition.lattice import CERTAIN, COST_PER_NAT, OPTIONAL_SPACE, Lattice, pack
from inkd.recognition.reading import PackedLines
from inkd.scripts import is_unspaced
from inkd.search.kernel.binding import Symbols

_LINE_BREAK = Lattice(pack([[(" ", 0)]]), (1,), ())
_RUNS_ON = Lattice(pack([OPTIONAL_SPACE]), (1,), ())
_UNREAD = Lattice.of_text("", ())
_LIKELY_SPACE = 4 * COST_PER_NAT


class PageLattice:
    def __init__(self, lines: Sequence[ReadLine]) -> None:
        parts = [_LINE_BREAK]
        # Rival readings follow the page, each after an unread line that no phrase runs through.
        rivals = [(ReadLine([]), replace(line, lattice=line.rival)) for line in lines if line.rival]
        lines = [*lines, *chain.from_iterable(rivals)]
        for line, (text, below) in zip(lines, pairwise([*(line.text for line in lines), ""]), strict=True):
            runs_on = text.endswith("-") or any(map(is_unspaced, text[-1:] + below[:1]))
            parts += [line.lattice or _UNREAD, _RUNS_ON if runs_on else _LINE_BREAK]
        self.arcs: Symbols = np.frombuffer(b"".join(part.arcs for part in parts), np.uint8)
        self._lines: Sequence[ReadLine] = lines
        self._origins = list(accumulate(map(len, parts)))[:-1:2]

    def lines(self, start: int, end: int) -> Sequence[ReadLine]:
        """Those that a match touches."""
        return self._lines[self._touched(start, end)]

    def strokes(self, start: int, end: int, last: str) -> list[int]:
        """Those of a match that ends in `last`. Latin gains the rest of its word, and its punctuation."""
        found, touched = [], self._touched(start, end)
        for line, origin in zip(self._lines[touched], self._origins[touched], strict=True):
            if line.lattice and start - origin < len(line.lattice):
                first, stop = max(0, start - origin), min(len(line.lattice), end - origin)
                if is_unspaced(last) and line.lattice.slot(stop - 1)[0][0] != CERTAIN:
                    found += line.lattice.strokes(first, line.lattice.end_of(stop - 1, last))
                else:
                    found += line.lattice.strokes(*_widened(line.lattice, first, stop))
        return sorted(found)

    def _touched(self, start: int, end: int) -> slice:
        return slice(max(0, bisect_right(self._origins, start) - 1), bisect_left(self._origins, end))


class StoredLattice(PageLattice):
    """From the index's file, which holds the arcs ready made."""

    def __init__(self, arcs: Symbols, page: PackedLines) -> None:
        self.page = page
        if page.has_rivals:
            super().__init__(page)
            return
        self.arcs, self._lines = arcs, page
        steps = (length + len(_LINE_BREAK) for length in page.lattice_lengths(len(_UNREAD)))
        self._origins = list(accumulate(steps, initial=len(_LINE_BREAK)))[:-1]

    @classmethod
    def of(cls, reading: Reading) -> "StoredLattice":
        return cls(PageLattice(reading.lines).arcs, PackedLines(reading.to_bytes()))


def _widened(line: Lattice, first: int, stop: int) -> tuple[int, int]:
    edges = (0, *line.stops)
    while stop < len(line) and dict(line.slot(stop)).get(" ", np.inf) > _LIKELY_SPACE:
        stop += 1
    opening, closing = edges[bisect_right(edges, first) - 1], edges[bisect_left(edges, stop)]
    return (
        first if _has_letters(line, opening, first) else opening,
        stop if _has_letters(line, stop, closing) else closing,
    )


def _has_letters(line: Lattice, first: int, stop: int) -> bool:
    return any(line.slot(number)[0][0].isalnum() for number in range(first, stop))
