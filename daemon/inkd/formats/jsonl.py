"""JSON Lines, one page a line, and the same pages as one JSON document. Ink is spelled as on the socket."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from inkd.formats import extras
from inkd.formats.fields import labelled_page, labels_of
from inkd.formats.source import FormatError, Source
from inkd.ink import InkError, Page, strokes_from_wire

# A page's text comes before its strokes and may be long, and a list or a document may be empty.
_INK_KEYS = re.compile(r'"(?:strokes"\s*:|(?:[xy]|words)"\s*:\s*\[)|^(?:\{\s*"pages"\s*:\s*)?\[\s*\]')


def recognise(source: Source) -> bool:
    return source.text_head.startswith(("{", "[")) and bool(_INK_KEYS.search(source.text_head))


def read(source: Source) -> Iterator[Page]:
    first_line = source.text_head.splitlines()[0].strip()
    is_one_document = first_line == "{" or first_line.startswith("[")
    for number, text in [(1, source.text())] if is_one_document else source.lines():
        if not (text := text.rstrip().rstrip("\x1a")):
            continue
        place = f"line {number}"
        try:
            # Files joined with cat keep their byte-order marks.
            records = _records(json.loads(text.removeprefix("\ufeff")))
            for count, record in enumerate(records, 1):
                if len(records) > 1:
                    place = f"page {count}" if is_one_document else f"line {number}, page {count}"
                yield _page(record)
        except json.JSONDecodeError as error:
            place = f"line {number + error.lineno - 1}, column {error.colno}"
            raise FormatError(f"{place}: damaged JSON: {error.msg}") from None
        except ValueError as error:
            raise FormatError(f"{place}: {error}") from None


def write(pages: Iterable[Page], file: BinaryIO) -> None:
    for page in pages:
        file.write(_record(page) + b"\n")


def write_document(pages: Iterable[Page], file: BinaryIO) -> None:
    file.write(b'{\n"pages": [')
    for number, page in enumerate(pages):
        file.write((b",\n" if number else b"\n") + _record(page))
    file.write(b"\n]\n}\n")


def _record(page: Page) -> bytes:
    record: dict[str, object] = {**labels_of(page)}
    if page.lines:
        record["lines"] = [
            {**line._asdict(), "words": [word._asdict() for word in line.words]} for line in page.lines
        ]
    record["strokes"] = [stroke.to_wire() for stroke in page.strokes]
    if more := extras.extras_of(page):
        record[extras.KEY] = more
    return json.dumps(record, separators=(",", ":")).encode()


def _records(value: object) -> list[object]:
    """The pages in a page, a document, a list of pages or a bare list of strokes."""
    if isinstance(value, dict) and "strokes" not in value and isinstance(value.get("pages"), list):
        return list(value["pages"])
    if not isinstance(value, list):
        return [value]
    return [{"strokes": value}] if value and isinstance(value[0], dict) and "x" in value[0] else value


def _page(record: object) -> Page:
    if not isinstance(record, dict) or "strokes" not in record:
        raise InkError("a page must be an object with strokes")
    page = labelled_page(strokes_from_wire(record["strokes"]), {"notebook": record.get("writer"), **record})
    return extras.restored(page, record[extras.KEY]) if extras.KEY in record else page
