"""Reading the last word at pen-up, at a cost that is bounded whatever was written."""

from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

from inkd.ink import Stroke
from inkd.layout import Line
from inkd.recognition import ReadLine
from inkd.recognition.decoding import BEAM
from inkd.recognition.page import read_line
from inkd.search.kernel import EDGE_SHIFT
from inkd.search.kernel.binding import Symbols
from inkd.search.wording import Match, Wording, bare

_MOST_CODES = 240
"""About three words."""
_MOST_STROKES = 40
_BEAM = BEAM._replace(width=4)


class _Written(NamedTuple):
    id: int
    stroke: Stroke
    code_count: int
    stands_clear: bool


@dataclass(frozen=True)
class ReadTail:
    line: ReadLine
    """Its strokes count from `first`."""
    first: int

    @property
    def strokes(self) -> set[int]:
        return {self.first + stroke for stroke in self.line.strokes}

    @property
    def last_word(self) -> str:
        return bare(self.line.text).rpartition(" ")[2]

    def matches(self, wording: Wording, newest: int) -> list[Match]:
        """Those that hold the `newest` stroke. The others had their turn."""
        return [
            Match(cost, [self.first + stroke for stroke in strokes])
            for cost, strokes in wording.matches([self.line], wording.most_cost)
            if newest - self.first in strokes
        ]


class Tail:
    """The latest strokes of a page."""

    def __init__(self) -> None:
        self._written: deque[_Written] = deque(maxlen=_MOST_STROKES)

    def add(self, stroke_id: int, stroke: Stroke, codes: Symbols) -> None:
        stands_clear = len(codes) > 0 and int(codes[0]) >> EDGE_SHIFT == 0
        self._written.append(_Written(stroke_id, stroke, len(codes), stands_clear))

    def read(self, first: int) -> ReadTail | None:
        """From the space before the stroke `first` on. None if that is illegible, or too much ink."""
        strokes: list[Stroke] = []
        code_count, start = 0, first + 1
        for written in reversed(self._written):
            code_count += written.code_count
            if code_count > _MOST_CODES:
                break
            strokes.insert(0, written.stroke)
            start = written.id
            if start <= first and written.stands_clear:
                break
        if start > first:
            return None
        ids = tuple(range(len(strokes)))
        line = read_line(Line(ids, 0.0, [ids]), strokes, _BEAM)
        return ReadTail(line, start) if line.text else None
