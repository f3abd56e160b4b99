"""InkML out: a group for each page, in explicit millimetres and Unix milliseconds."""

import json
from collections.abc import Iterable, Iterator
from html import escape
from typing import BinaryIO

from inkd.formats import extras
from inkd.formats.fields import NOT_XML, labels_of, spelled
from inkd.ink import Page, Stroke

_CHANNELS = {
    "x": '<channel name="X" type="decimal" units="mm"/>',
    "y": '<channel name="Y" type="decimal" units="mm"/>',
    "t": '<channel name="T" type="decimal" units="ms" respectTo="#unix"/>',
    "f": '<channel name="F" type="decimal" min="0" max="1"/>',
}


def write(pages: Iterable[Page], file: BinaryIO) -> None:
    def put(lines: Iterable[str]) -> None:
        file.write("".join(f"{line}\n" for line in lines).encode())

    put(['<?xml version="1.0" encoding="UTF-8"?>', '<ink xmlns="http://www.w3.org/2003/InkML">'])
    put(["  <definitions>", '    <timestamp xml:id="unix" time="0"/>'])
    for name in ("xy", "xyt", "xyf", "xytf"):
        put([f'    <context xml:id="{name}"><traceFormat>'])
        put(f"      {_CHANNELS[letter]}" for letter in name)
        put(["    </traceFormat></context>"])
    put(["  </definitions>"])
    for number, page in enumerate(pages, 1):
        put(["  <traceGroup>", *(f"    {line}" for line in _page(page, f"p{number}s")), "  </traceGroup>"])
    put(["</ink>"])


def _page(page: Page, id_prefix: str) -> Iterator[str]:
    for name, text in {"kind": "page", **labels_of(page)}.items():
        yield _annotation(name, text)
    for number, stroke in enumerate(page.strokes):
        yield _trace(stroke, f"{id_prefix}{number}")
    for line in page.lines:
        yield f"<traceGroup>{_transcription('line', line.text)}"
        for word in line.words:
            views = "".join(f'<traceView traceDataRef="#{id_prefix}{number}"/>' for number in word.strokes)
            yield f"  <traceGroup>{_transcription('word', word.text)}{views}</traceGroup>"
        yield "</traceGroup>"
    if more := extras.extras_of(page):
        yield _json_annotation(extras.KEY, more)


def _transcription(kind: str, text: str) -> str:
    return _annotation("kind", kind) + _annotation("transcription", text)


def _annotation(name: str, text: str) -> str:
    if NOT_XML.search(text):
        return _json_annotation(name, text)
    return f'<annotation type="{name}">{escape(text, quote=False)}</annotation>'


def _json_annotation(name: str, value: object) -> str:
    text = escape(json.dumps(value, separators=(",", ":")), quote=False)
    return f'<annotation type="{name}" encoding="application/json">{text}</annotation>'


def _trace(stroke: Stroke, name: str) -> str:
    channels = {"x": stroke.x, "y": stroke.y, "t": stroke.t, "f": stroke.pressure}
    columns = {letter: spelled(values) for letter, values in channels.items() if values is not None}
    points = ", ".join(map(" ".join, zip(*columns.values(), strict=True)))
    return f'<trace xml:id="{name}" contextRef="#{"".join(columns)}">{points}</trace>'
