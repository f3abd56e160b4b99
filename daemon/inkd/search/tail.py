"""Reading the last word at pen-up, at a cost that is bounded whatever was written.

A lattice would take too long to build, so the likeliest transcripts stand in for it.
"""

from collections import deque
from collections.abc import Container, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from inkd.ink import Stroke
from inkd.recognition import InkReading, read_ink
from inkd.recognition.decoding import BEAM
from inkd.recognition.words import split
from inkd.search.kernel import EDGE_SHIFT
from inkd.search.kernel.binding import Symbols
from inkd.search.wording import Match, bare, doubt

_MOST_CODES = 160
"""A long word, or two short ones."""
_MOST_STROKES = 40
_LEAST_COST = 2.0
"""A lattice charges even its best reading, and a word that may go on deserves less trust."""
_BEAM = BEAM._replace(width=8)
_bare = lru_cache(256)(bare)


class _Written(NamedTuple):
    id: int
    stroke: Stroke
    code_count: int
    stands_clear: bool


@dataclass(frozen=True)
class ReadTail:
    reading: InkReading
    strokes: range

    def endings(self, wanted: Container[str]) -> Iterator[tuple[str, Match]]:
        """The wanted texts with which the ink may end, each from the start of a word."""
        transcripts = self.reading.transcripts
        for transcript in transcripts:
            cost = _LEAST_COST + doubt(transcripts[0].score - transcript.score)
            if (whole := _bare(transcript.text)) in wanted:
                yield whole, Match(cost, self.strokes)
            elif any(_bare(text) in wanted for text in _endings(transcript.text.split())):
                pieces = split(transcript, self.reading.frames)
                for first, text in enumerate(map(_bare, _endings([piece.text for piece in pieces]))):
                    ids = sorted(self.strokes[i] for piece in pieces[first:] for i in piece.strokes)
                    if text in wanted and self.strokes[-1] in ids:
                        yield text, Match(cost, ids)


def _endings(words: list[str]) -> Iterator[str]:
    return (" ".join(words[first:]) for first in range(len(words)))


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
        reading = read_ink(strokes, beam=_BEAM)
        return ReadTail(reading, range(start, start + len(strokes))) if reading.text else None
