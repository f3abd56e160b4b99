"""The owner's corrections, laid over a reading."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from inkd.ink import Stroke
from inkd.layout import Line
from inkd.recognition.latin_line import read_line
from inkd.recognition.lattice import Lattice
from inkd.recognition.reading import Reading, ReadLine, Word

Part = tuple[Word, Lattice]

# Up to this share of a word's points may be missing from its fix: dots and bars that were added since.
_LATE_MARKS = 0.1


class Fix(NamedTuple):
    """These strokes say this. It names ink, not a word, because a later reading may group the ink anew."""

    strokes: Sequence[int]
    text: str


def with_texts(reading: Reading, fixes: Iterable[Fix], page: Sequence[Stroke]) -> Reading:
    """Makes the strokes of each fix one word. A fix replaces earlier ones that share a stroke with it."""
    standing: list[Word] = []
    for fix in fixes:
        if ids := {i for i in fix.strokes if 0 <= i < len(page)}:
            standing = [word for word in standing if ids.isdisjoint(word.strokes)]
            standing.append(Word.of(" ".join(fix.text.split()), ids, page, fixed=True))

    kinds, lines = list(reading.kinds), reading.lines
    for word in standing:
        lines = _with_word(lines, word, page)
        for stroke in word.strokes:
            kinds[stroke] = "text"
    return replace(reading, kinds=kinds, lines=lines)


def _with_word(lines: list[ReadLine], fixed: Word, page: Sequence[Stroke]) -> list[ReadLine]:
    """The fixed word takes the place of the word that holds most of its ink."""
    ids = set(fixed.strokes)
    touched = [word for line in lines for word in line.words if not ids.isdisjoint(word.strokes)]
    if not touched:
        # Its ink is taken for a drawing now.
        place = next((n for n, line in enumerate(lines) if line.box.y0 > fixed.box.y0), len(lines))
        alone = ReadLine([fixed], _spelled(fixed), 1.0, key=_key(b"", fixed))
        return [*lines[:place], alone, *lines[place:]]
    host = max(touched, key=lambda word: _points(ids.intersection(word.strokes), page))
    changed = (line if ids.isdisjoint(line.strokes) else _edited(line, host, fixed, page) for line in lines)
    return [line for line in changed if line.words]


def _edited(line: ReadLine, host: Word, fixed: Word, page: Sequence[Stroke]) -> ReadLine:
    parts: list[Part] = []
    for word, lattice in _parts(line):
        if set(word.strokes).isdisjoint(fixed.strokes):
            parts.append((word, lattice))
            continue
        rest = tuple(i for i in word.strokes if i not in fixed.strokes)
        if word is host and _points(rest, page) < _LATE_MARKS * _points(word.strokes, page):
            whole = Word.of(fixed.text, [*fixed.strokes, *rest], page, fixed=True)
            parts.append((whole, _spelled(whole)))
            continue
        # A word that the fix cuts in two no longer says what it did.
        here = _parts(read_line(Line(rest, line.angle, [rest]), page)) if rest else []
        if word is host:
            here.append((fixed, _spelled(fixed)))
        parts += sorted(here, key=lambda part: part[0].strokes[0])
    return replace(
        line,
        words=[word for word, _ in parts],
        lattice=Lattice.joined([lattice for _, lattice in parts]),
        key=_key(line.key, fixed),
        rival=None,
    )


def _parts(line: ReadLine) -> list[Part]:
    if line.lattice is None:
        return [(word, _spelled(word)) for word in line.words]
    return [(word, line.lattice.word(number)) for number, word in enumerate(line.words)]


def _spelled(word: Word) -> Lattice:
    return Lattice.of_text(word.text, word.strokes)


def _points(ids: Iterable[int], page: Sequence[Stroke]) -> int:
    return sum(len(page[i]) for i in ids)


def _key(before: bytes, fixed: Word) -> bytes:
    return hashlib.blake2b(before + repr((fixed.text, fixed.box)).encode(), digest_size=16).digest()
