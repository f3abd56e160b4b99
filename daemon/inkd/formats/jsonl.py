"""JSON Lines: one page a line, with its strokes as the socket spells them."""

import json
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from inkd.formats.fields import labelled_page, labels_of
from inkd.formats.source import FormatError, Source
from inkd.ink import InkError, Page, strokes_from_wire


def recognise(source: Source) -> bool:
    return source.text_head.startswith(("{", "["))


def read(source: Source) -> Iterator[Page]:
    first_line = source.text_head.splitlines()[0].strip()
    is_one_document = first_line == "{" or first_line.startswith("[")
    for number, text in [(1, source.text())] if is_one_document else source.lines():
        if not (text := text.rstrip().rstrip("\x1a")):
            continue
        try:
            # Files joined with cat keep their byte-order marks.
            yield from map(_page, _records(json.loads(text.removeprefix("\ufeff"))))
        except json.JSONDecodeError as error:
            place = f"line {number + error.lineno - 1}, column {error.colno}"
            raise FormatError(f"{place}: damaged JSON: {error.msg}") from None
        except ValueError as error:
            raise FormatError(f"line {number}: {error}") from None


def write(pages: Iterable[Page], file: BinaryIO) -> None:
    for page in pages:
        record = {**labels_of(page), "strokes": [stroke.to_wire() for stroke in page.strokes]}
        file.write(json.dumps(record, separators=(",", ":")).encode() + b"\n")


def _records(value: object) -> list[object]:
    """The pages in a page, a list of pages or a bare list of strokes."""
    if not isinstance(value, list):
        return [value]
    return [{"strokes": value}] if value and isinstance(value[0], dict) and "x" in value[0] else value


def _page(record: object) -> Page:
    if not isinstance(record, dict) or "strokes" not in record:
        raise InkError("a page must be an object with strokes")
    return labelled_page(strokes_from_wire(record["strokes"]), {"notebook": record.get("writer"), **record})
