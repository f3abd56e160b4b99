"""InkML out: a group for each page, in explicit millimetres and Unix milliseconds."""

import json
from collections.abc import Iterable
from html import escape
from typing import BinaryIO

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
    for page in pages:
        put(["  <traceGroup>"])
        put(_annotation(name, text) for name, text in {"kind": "page", **labels_of(page)}.items())
        put(map(_trace, page.strokes))
        put(["  </traceGroup>"])
    put(["</ink>"])


def _annotation(name: str, text: str) -> str:
    encoding = ""
    if NOT_XML.search(text):
        encoding, text = ' encoding="application/json"', json.dumps(text)
    return f'    <annotation type="{name}"{encoding}>{escape(text, quote=False)}</annotation>'


def _trace(stroke: Stroke) -> str:
    channels = {"x": stroke.x, "y": stroke.y, "t": stroke.t, "f": stroke.pressure}
    columns = {letter: spelled(values) for letter, values in channels.items() if values is not None}
    points = ", ".join(map(" ".join, zip(*columns.values(), strict=True)))
    return f'    <trace contextRef="#{"".join(columns)}">{points}</trace>'
