"""Reading a page, line by line."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from inkd import layout
from inkd.ink import Stroke
from inkd.recognition import decoding, lattice, network
from inkd.recognition.kernel.beam import Beam
from inkd.recognition.line import read_ink
from inkd.recognition.reading import Reading, ReadLine, Word
from inkd.recognition.words import split

# Raise it when the same models would give another reading.
_REVISION = 3
# Turning a line round gives any scribble a second chance, so it must then be clearly legible.
_LEGIBLE_TURNED = 0.8
_FEWEST_TURNED = 4
# With more lines, their order tells a right-to-left script from a page that is upside down.
_FEW_LINES = 3


def version() -> str:
    """A reading of any other version is out of date."""
    return f"{_REVISION}/{layout.VERSION}/{network.VERSION}/{decoding.VERSION}/{lattice.VERSION}"


def read_page(strokes: Sequence[Stroke], previous: Reading | None = None) -> Reading:
    """Lines whose ink is the same as in the previous reading are not read again."""
    return read_layout(strokes, layout.analyse(strokes), previous)


def read_layout(
    strokes: Sequence[Stroke],
    found: layout.Layout,
    previous: Reading | None = None,
    beam: Beam = decoding.BEAM,
) -> Reading:
    """As `read_page`, for a layout of the caller's."""
    known = {line.key: line for line in previous.lines} if previous and previous.version == version() else {}
    lines, turned = [], 0
    for line in found.lines:
        key = _key(line, strokes)
        if key in known:
            read = _reused(known[key], line, strokes)
        else:
            sure = line.right_to_left and len(found.lines) > _FEW_LINES
            read = read_line(line, strokes, beam, may_turn=not sure)
        lines.append(replace(read, key=key))
        is_turned = math.cos(read.angle - line.angle) < 0
        turned += len(line.strokes) if is_turned else -len(line.strokes)
    return Reading(list(found.kinds), lines[::-1] if turned > 0 else lines, version())


def read_line(
    line: layout.Line, page: Sequence[Stroke], beam: Beam = decoding.BEAM, may_turn: bool = False
) -> ReadLine:
    strokes, angle = [page[i] for i in line.strokes], float(line.angle)
    ink = read_ink(strokes, angle, beam)
    if may_turn and not ink.text and _runs_against(strokes, angle):
        turned = read_ink(strokes, angle + math.pi, beam)
        if turned.confidence >= _LEGIBLE_TURNED and len(turned.text) >= _FEWEST_TURNED:
            ink, angle = turned, math.remainder(angle + math.pi, math.tau)
    if not ink.text:
        return _illegible(line, page)
    pieces = split(ink.transcripts[0], ink.frames)
    words = [Word.of(piece.text, (line.strokes[i] for i in piece.strokes), page) for piece in pieces]
    others = lattice.Lattice.of(ink.frames, line.strokes, [(word.text, word.strokes) for word in words])
    return ReadLine(words, others, ink.confidence, angle)


def _illegible(line: layout.Line, page: Sequence[Stroke]) -> ReadLine:
    return ReadLine([Word.of("", word, page) for word in line.words], angle=float(line.angle))


def _runs_against(strokes: Sequence[Stroke], angle: float) -> bool:
    """Whether the pen moved from right to left on the whole, as it does over Latin that is upside down."""
    along = np.concatenate([s.x * math.cos(angle) + s.y * math.sin(angle) for s in strokes])
    return bool((along - along.mean()) @ np.arange(len(along)) < 0)


def _key(line: layout.Line, page: Sequence[Stroke]) -> bytes:
    # A line's angle wavers as the page fills, which is no reason to read it again.
    octant = round(line.angle / math.tau * 8) % 8
    digest = hashlib.blake2b(bytes([octant]), digest_size=16)
    for i in line.strokes:
        digest.update(len(page[i]).to_bytes(4) + page[i].x.tobytes() + page[i].y.tobytes())
    return digest.digest()


def _reused(before: ReadLine, line: layout.Line, page: Sequence[Stroke]) -> ReadLine:
    """The same ink may have other ids now."""
    if before.lattice is None:
        return _illegible(line, page)
    new = dict(zip(before.strokes, map(int, line.strokes), strict=True))
    words = [replace(word, strokes=tuple(new[i] for i in word.strokes)) for word in before.words]
    return replace(before, words=words, lattice=before.lattice.renumbered(new))
