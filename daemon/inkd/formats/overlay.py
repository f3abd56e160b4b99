"""A page's visible annotations as plain shapes, after its rotation, so that every writer draws them alike."""

import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from inkd.ink import Box, Page, Stroke

NOTE_INK = "#3b3320"
LINE_SPACING = 1.25
"""In text sizes."""
BASELINE = 0.95
"""Below the top of a line, in text sizes."""

_ANNOTATION_INK = "#1c7560"
_TEXT_SIZE = 3.5
_SMALLEST_TEXT = 0.3
_PADDING = 1.5


class Patch(NamedTuple):
    box: Box
    colour: str
    opacity: float


class Writing(NamedTuple):
    strokes: Sequence[Stroke]
    colour: str


class Typing(NamedTuple):
    """A note's text, wrapped to fit its box. It stays upright, however the page is turned."""

    box: Box
    lines: Sequence[str]
    size: float

    def line_boxes(self) -> Iterator[tuple[str, Box]]:
        x, y, step = self.box.x0, self.box.y0, self.size * LINE_SPACING
        for row, line in enumerate(self.lines):
            yield line, Box(x, y + row * step, x + _width(line) * self.size, y + (row + 1) * step)


def shapes(page: Page) -> Iterator[Patch | Writing | Typing]:
    """From the bottom up."""
    for annotation in page.annotations:
        if annotation.hidden:
            continue
        box = annotation.box.turned(page.rotation)
        if annotation.kind == "highlight":
            yield Patch(box, "#ffd500", 0.35)
        elif annotation.kind == "note":
            yield Patch(box, "#fff3a6", 0.92)
            if annotation.text.strip() and min(box.width, box.height) > 0:
                yield _fitted(annotation.text, box.grown(-min(_PADDING, box.width / 8, box.height / 8)))
        if annotation.strokes:
            colour = NOTE_INK if annotation.kind == "note" else _ANNOTATION_INK
            yield Writing([stroke.turned(page.rotation) for stroke in annotation.strokes], colour)


def printable(text: str) -> str:
    """One line, without the control characters that fonts and XML lack."""
    return "".join(
        "\ufffd" if unicodedata.category(char) in ("Cc", "Cs") or char in "\ufffe\uffff" else char
        for char in " ".join(text.split())
    )


def _fitted(text: str, box: Box) -> Typing:
    paragraphs, size = [printable(line) for line in text.strip().splitlines()], _TEXT_SIZE
    while True:
        lines = [line for paragraph in paragraphs for line in _wrapped(paragraph, box.width / size)]
        if len(lines) * size * LINE_SPACING <= box.height or size <= _SMALLEST_TEXT:
            return Typing(box, lines, size)
        size *= 0.9


def _wrapped(text: str, room: float) -> Iterator[str]:
    line, used = "", 0.0
    for char in text:
        if line and char != " " and used + _width(char) > room:
            full, line = line.rsplit(" ", 1) if " " in line else (line, "")
            yield full
            used = _width(line)
        line, used = line + char, used + _width(char)
    yield line


def _width(text: str) -> float:
    """A generous estimate in text sizes, as the viewer picks the font."""
    return sum(
        1
        if unicodedata.east_asian_width(char) in "WF" or char in "mwMW"
        else 0.72
        if char.isupper()
        else 0.56
        for char in text
        if not unicodedata.combining(char)
    )
