"""Where the invisible words go: each is stretched along its own ink, and as tall as its line."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from statistics import median
from typing import NamedTuple

from inkd.formats.overlay import printable
from inkd.ink import Box, Word, union
from inkd.scripts import is_unspaced

_LEAST_MM = 0.5
# In line heights. Poppler takes handwriting's wide spaces for columns, so the words share what is over.
_WORD_GAP = 0.9
_COLUMN_GAP = 3.0
# Over the letters of `_kinds`: Latin text and numbers, which keep their order inside right-to-left text.
_FORWARD_RUN = re.compile(r"[LN](?:[LN]|(?<=L)[ s]+(?=[LN])|(?<=N)s(?=N))*|.")
_BACKWARD_RUN = re.compile(r"R(?:[^L]*[RN])?")
_KINDS = {"L": "L", "EN": "N", "AN": "N", "R": "R", "AL": "R", "CS": "s", "ES": "s"}


class Run(NamedTuple):
    """Text in the order of its glyphs. It runs to the right in `box`, and `turn` takes that to the page."""

    text: str
    box: Box
    turn: int


def runs(words: Sequence[Word], rotation: int = 0) -> Iterator[Run]:
    """A line's words, given in reading order, on the page after its rotation."""
    words = [Word(text, word.box) for word in words if (text := printable(word.text))]
    if not words:
        return
    turn = _direction(words, backwards=_is_backwards("".join(word.text for word in words)))
    level = [Word(word.text, word.box.turned(-turn % 360)) for word in words]
    level.sort(key=lambda word: word.box.x0)
    # Viewers break a line where its baseline or size changes, and a phrase is then not found.
    height = max(_LEAST_MM, median(word.box.height for word in level))
    middle = median(_middle(word.box)[1] for word in level)
    left = level[0].box.x0
    for word, following in zip(level, [*level[1:], None], strict=True):
        right, next_left = _gap(word, following, height) if following else (word.box.x1, word.box.x1)
        centre = min(max(middle, word.box.y0 - height / 4), word.box.y1 + height / 4)
        box = Box(left, centre - height / 2, max(right, left + _LEAST_MM), centre + height / 2)
        yield Run(_as_seen(word.text), box, (turn + rotation) % 360)
        if next_left > right:
            yield Run(" ", box._replace(x0=box.x1, x1=box.x1 + next_left - right), (turn + rotation) % 360)
        left = box.x1 + next_left - right


def _gap(word: Word, following: Word, height: float) -> tuple[float, float]:
    """Where one word's text ends and the next one's begins."""
    end, start = word.box.x1, following.box.x0
    width = max(start - end, _LEAST_MM)
    if width < _COLUMN_GAP * height:
        width = (
            0
            if is_unspaced(word.text[-1]) or is_unspaced(following.text[0])
            else min(width, _WORD_GAP * height)
        )
    return (end + start - width) / 2, (end + start + width) / 2


def _direction(words: Sequence[Word], backwards: bool) -> int:
    """How far the line is turned from level, to the nearest quarter."""
    if len(words) == 1:
        whole = words[0].box
        return 90 if len(words[0].text) > 2 and whole.height > 2 * whole.width else 0
    (x0, y0), (x1, y1) = _middle(words[0].box), _middle(words[-1].box)
    whole = union(word.box for word in words)
    if abs(y1 - y0) <= abs(x1 - x0) or whole.height <= whole.width:
        return 0
    return 90 if (y1 > y0) != backwards else 270


def _as_seen(text: str) -> str:
    """A PDF holds glyphs from left to right, and viewers turn right-to-left text back."""
    if _is_backwards(text):
        return _reversed(text)
    for run in _BACKWARD_RUN.finditer(_kinds(text)):
        text = text[: run.start()] + _reversed(text[run.start() : run.end()]) + text[run.end() :]
    return text


def _reversed(text: str) -> str:
    forward = [text[run.start() : run.end()] for run in _FORWARD_RUN.finditer(_kinds(text))]
    return "".join(reversed(forward))


def _is_backwards(text: str) -> bool:
    kinds = _kinds(text)
    return kinds.count("R") > kinds.count("L")


def _kinds(text: str) -> str:
    return "".join(_KINDS.get(unicodedata.bidirectional(char), " ") for char in text)


def _middle(box: Box) -> tuple[float, float]:
    return (box.x0 + box.x1) / 2, (box.y0 + box.y1) / 2
