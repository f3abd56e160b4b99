"""A line of the layout, read as Latin words."""

import math
from collections.abc import Sequence

import numpy as np

from inkd.ink import Stroke
from inkd.layout import Line
from inkd.recognition.decoding import BEAM
from inkd.recognition.kernel.beam import Beam
from inkd.recognition.lattice import Lattice
from inkd.recognition.line import InkReading, read_ink
from inkd.recognition.reading import ReadLine, Word
from inkd.recognition.words import split

# Turning a line round gives any scribble a second chance, so it must then be clearly legible.
_LEGIBLE_TURNED = 0.8
_FEWEST_TURNED = 4


def read_line(line: Line, page: Sequence[Stroke], beam: Beam = BEAM, may_turn: bool = False) -> ReadLine:
    strokes, angle = [page[i] for i in line.strokes], float(line.angle)
    ink = read_ink(strokes, angle, beam)
    if may_turn and not ink.text and _runs_against(strokes, angle):
        turned = read_ink(strokes, angle + math.pi, beam)
        if turned.confidence >= _LEGIBLE_TURNED and len(turned.text) >= _FEWEST_TURNED:
            ink, angle = turned, math.remainder(angle + math.pi, math.tau)
    return worded(ink, line.strokes, page, angle) if ink.text else illegible(line, page)


def worded(ink: InkReading, ids: Sequence[int], page: Sequence[Stroke], angle: float = 0.0) -> ReadLine:
    """`ink` is a legible reading of the strokes `ids`."""
    pieces = split(ink.transcripts[0], ink.frames)
    words = [Word.of(piece.text, (ids[i] for i in piece.strokes), page) for piece in pieces]
    others = Lattice.of(ink.frames, ids, [(word.text, word.strokes) for word in words])
    return ReadLine(words, others, ink.confidence, angle)


def illegible(line: Line, page: Sequence[Stroke]) -> ReadLine:
    return ReadLine([Word.of("", word, page) for word in line.words], angle=float(line.angle))


def _runs_against(strokes: Sequence[Stroke], angle: float) -> bool:
    """Whether the pen moved from right to left on the whole, as it does over Latin that is upside down."""
    along = np.concatenate([s.x * math.cos(angle) + s.y * math.sin(angle) for s in strokes])
    return bool((along - along.mean()) @ np.arange(len(along)) < 0)
