"""Markdown out: a section for each page, with its text and its notes."""

import base64
import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO
from urllib.parse import quote

from inkd.formats import png
from inkd.formats.overlay import printable
from inkd.ink import Page

_PICTURE_WIDTH = 1000
# What is markup anywhere, what begins a block, and what makes a bare address a link.
_MARKUP = re.compile(r"[\\`*_\[\]<>&|~#$^{}@]|^[-+=:]|(?<==)=|(?<=%)%|:(?=//)|(?<=www)\.", re.IGNORECASE)
_LIST_NUMBER = re.compile(r"^(\d+)([.)])")


def write(pages: Iterable[Page], file: BinaryIO) -> None:
    """A page that has more than text also gets its picture, inside the file."""
    for number, page in enumerate(pages):
        address = None
        if _has_more_than_text(page):
            address = (
                "data:image/png;base64," + base64.b64encode(png.thumbnail(page, _PICTURE_WIDTH)).decode()
            )
        file.write((b"\n" if number else b"") + _section(page, address))


def write_beside(page: Page, picture: str, file: BinaryIO) -> None:
    """One page, whose picture is the file `picture` in the same folder."""
    file.write(_section(page, quote(picture)))


def _section(page: Page, picture: str | None) -> bytes:
    return ("\n\n".join(filter(None, _blocks(page, picture))) + "\n").encode()


def _blocks(page: Page, picture: str | None) -> Iterator[str]:
    yield f"# {_escaped(page.title or '') or 'Untitled page'}"
    if notebook := _escaped(page.notebook or ""):
        yield f"Notebook: {notebook}"
    yield "  \n".join(_rows(line.text for line in page.lines))
    for annotation in page.annotations:
        if not annotation.hidden:
            yield "  \n".join(f"> {row}" for row in _rows(annotation.text.splitlines()))
    if picture:
        yield f"![The page]({picture})"


def _has_more_than_text(page: Page) -> bool:
    read = {number for line in page.lines for word in line.words if word.text for number in word.strokes}
    drawn_on = any(not each.hidden and (each.strokes or not each.text) for each in page.annotations)
    return len(read) < len(page.strokes) or drawn_on or page.background is not None


def _rows(lines: Iterable[str]) -> list[str]:
    return [row for row in map(_escaped, lines) if row]


def _escaped(text: str) -> str:
    return _LIST_NUMBER.sub(r"\1\\\2", _MARKUP.sub(r"\\\g<0>", printable(text)))
