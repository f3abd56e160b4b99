"""Reading a page, line by line."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

from inkd import layout
from inkd.ink import Stroke
from inkd.recognition import lattice, network
from inkd.recognition.line import read_ink
from inkd.recognition.reading import Reading, ReadLine, Word
from inkd.recognition.words import split

# Raise it when the same models would give another reading.
REVISION = 1


def version() -> str:
    """A reading of any other version is out of date."""
    return f"{REVISION}/{layout.VERSION}/{network.VERSION}/{lattice.VERSION}"


def read_page(strokes: Sequence[Stroke], previous: Reading | None = None) -> Reading:
    """Lines whose ink is the same as in the previous reading are not read again."""
    return read_layout(strokes, layout.analyse(strokes), previous)


def read_layout(strokes: Sequence[Stroke], found: layout.Layout, previous: Reading | None = None) -> Reading:
    known = {line.key: line for line in previous.lines} if previous and previous.version == version() else {}
    lines = []
    for line in found.lines:
        ids = sorted(line.strokes)
        key = _key([strokes[i] for i in ids])
        lines.append(_renumbered(known[key], ids) if key in known else replace(_read(line, strokes), key=key))
    return Reading(list(found.kinds), lines, version())


def _read(line: layout.Line, page: Sequence[Stroke]) -> ReadLine:
    ids = sorted(line.strokes)
    ink = read_ink([page[i] for i in ids], line.angle)
    if not ink.text:
        return ReadLine([Word.of("", word, page) for word in line.words], angle=float(line.angle))
    pieces = split(ink.transcripts[0], ink.frames)
    words = [Word.of(piece.text, (ids[i] for i in piece.strokes), page) for piece in pieces]
    others = lattice.Lattice.of(ink.frames, ids, [(word.text, word.strokes) for word in words])
    return ReadLine(words, others, ink.confidence, float(line.angle))


def _key(strokes: Sequence[Stroke]) -> bytes:
    digest = hashlib.blake2b(digest_size=16)
    for stroke in strokes:
        digest.update(len(stroke).to_bytes(4) + stroke.x.tobytes() + stroke.y.tobytes())
    return digest.digest()


def _renumbered(line: ReadLine, ids: Sequence[int]) -> ReadLine:
    new = dict(zip(line.strokes, map(int, ids), strict=True))
    if all(before == after for before, after in new.items()):
        return line
    words = [replace(word, strokes=tuple(new[i] for i in word.strokes)) for word in line.words]
    if line.lattice is None:
        return replace(line, words=words)
    reach = tuple((new[i], first, stop) for i, first, stop in line.lattice.reach)
    return replace(line, words=words, lattice=replace(line.lattice, reach=reach))
