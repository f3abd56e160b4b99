"""A scan's words as tab-separated rows of x0, y0, x1, y1 and text, in reading order."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from inkd import notation
from inkd.formats.fields import line_of_text
from inkd.formats.source import FormatError, Source, at
from inkd.ink import Box, Line, Word, union
from inkd.scripts import joined

_COLUMNS = [*Box._fields, "text"]
_LEAST_OVERLAP = 0.25
_THOUSANDS = re.compile(r"[1-9][.,]\d{3}")


def read(source: Source) -> list[Line]:
    """A header may name the columns, in any order. Texts are Unicode or in the notation."""
    words = list(_words(source))
    if not words:
        raise FormatError("it holds no words")
    steps = [_middle(after) - _middle(before) for before, after in pairwise(words)]
    direction = 1 if 2 * sum(step >= 0 for step in steps) >= len(steps) else -1
    lines = [words[:1]]
    for (before, word), step in zip(pairwise(words), steps, strict=True):
        if step * direction < -before.box.width / 2 or not _are_level(before.box, word.box):
            lines.append([])
        lines[-1].append(word)
    return [Line(joined(w.text for w in line if w.text), union(w.box for w in line), line) for line in lines]


def _words(source: Source) -> Iterator[Word]:
    places: Sequence[int] = range(len(_COLUMNS))
    for number, row in enumerate(source.text().replace("\r\n", "\n").replace("\r", "\n").split("\n"), 1):
        cells = [_unquoted(cell.strip()) for cell in row.split("\t")]
        names = [cell.lower() for cell in cells]
        if set(_COLUMNS) <= set(names):
            places = list(map(names.index, _COLUMNS))
        elif any(cells):
            *edges, text = (cells[place] if place < len(cells) else "" for place in places)
            with at(f"line {number}"):
                word = Word(_in_notation(line_of_text(text)), _box(edges))
            yield word


def _box(cells: Sequence[str]) -> Box:
    if grouped := next(filter(_THOUSANDS.fullmatch, cells), None):
        raise FormatError(f"{grouped} may be thousands; write pixels without a separator")
    try:
        x0, y0, x1, y1 = edges = [float(cell.replace(",", ".")) for cell in cells]
    except ValueError:
        edges = [math.nan]
    if not all(map(math.isfinite, edges)):
        raise FormatError("expected the numbers x0, y0, x1, y1 and a text, with tabs between")
    return Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))


def _unquoted(cell: str) -> str:
    """As a spreadsheet quotes it."""
    inner = cell[1:-1]
    is_quoted = len(cell) > 1 and cell[0] == cell[-1] == '"' and '"' not in inner.replace('""', "")
    return inner.replace('""', '"') if is_quoted else cell


def _in_notation(text: str) -> str:
    try:
        notation.parse(text)
    except notation.NotationError:
        return notation.quote(text)
    return text if "\\" in text else notation.quote(text)


def _middle(word: Word) -> float:
    return (word.box.x0 + word.box.x1) / 2


def _are_level(one: Box, other: Box) -> bool:
    return min(one.y1, other.y1) - max(one.y0, other.y0) >= _LEAST_OVERLAP * min(one.height, other.height)
