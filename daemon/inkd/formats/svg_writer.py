"""SVG out: real size, a group for each page and a path for each stroke.

Labels, times and pressures ride along in `data-` attributes, so that the ink reads back exactly.
"""

import base64
import json
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from html import escape
from typing import BinaryIO

from inkd.formats import overlay
from inkd.formats import panels as style
from inkd.formats.fields import labels_of, spelled
from inkd.formats.panels import Panel, Placed, Stack
from inkd.ink import Box, Page, Stroke

_MOST_IN_MEMORY = 4 << 20


def write(pages: Iterable[Page], file: BinaryIO) -> None:
    draw(map(Panel, pages), file)


def draw(panels: Iterable[Panel], file: BinaryIO) -> None:
    stack = Stack()
    # The size comes first in the file, but is known last.
    with tempfile.SpooledTemporaryFile(_MOST_IN_MEMORY) as body:
        for panel in panels:
            body.write("".join(f"{line}\n" for line in _group(stack.add(panel))).encode())
        width, height = f"{stack.width:.2f}", f"{stack.height:.2f}"
        file.write(
            '<?xml version="1.0" encoding="UTF-8"?>\n'
            '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
            f' width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}"'
            f' fill="none" stroke="{style.INK}" stroke-width="{style.PEN_WIDTH}"'
            ' stroke-linecap="round" stroke-linejoin="round">\n'
            f'<rect class="paper" width="{width}" height="{height}" fill="white" stroke="none"/>\n'.encode()
        )
        body.seek(0)
        shutil.copyfileobj(body, file)
    file.write(b"</svg>\n")


def _group(placed: Placed) -> Iterator[str]:
    panel, dx, dy, baseline = placed
    page = panel.page
    turn, turn_back = (
        (f" rotate({page.rotation})", f"rotate({-page.rotation})") if page.rotation else ("", "")
    )
    upright = f' transform="{turn_back}"' if turn_back else ""
    labels = escape(json.dumps(labels_of(page)))
    yield f'<g data-inkd-page="{labels}" transform="translate({dx:.3f} {dy:.3f}){turn}">'
    if page.title:
        yield f"<title>{_text(page.title)}</title>"
    if text := "\n".join(_text(line.text) for line in page.lines if line.text):
        yield f"<desc>{text}</desc>"
    if background := page.background:
        address = f"data:{background.media_type};base64,{base64.b64encode(background.image).decode()}"
        yield f'<image {_place(background.box)} preserveAspectRatio="none" xlink:href="{address}"/>'
    if panel.caption:
        x, y = style.MARGIN - dx, baseline - dy
        yield _label(panel.caption, x, y, style.CAPTION_SIZE, style.CAPTION_INK, upright)
    if box := panel.marked_box:
        yield f'<rect class="marker" {_place(box.grown(1))} rx="1" fill="{style.MARKER}" stroke="none"/>'
    for index, stroke in enumerate(page.strokes):
        yield _path(stroke, style.MARKED_INK if index in panel.marked else None)
    if annotations := list(_annotations(page)):
        yield from (f'<g class="annotations"{upright}>', *annotations, "</g>")
    yield "</g>"


def _annotations(page: Page) -> Iterator[str]:
    for shape in overlay.shapes(page):
        match shape:
            case overlay.Patch(box, colour, opacity):
                yield f'<rect {_place(box)} fill="{colour}" fill-opacity="{opacity}" stroke="none"/>'
            case overlay.Writing(strokes, colour):
                yield from (_path(stroke, colour) for stroke in strokes)
            case overlay.Typing(size=size):
                for line, box in shape.line_boxes():
                    yield _label(line, box.x0, box.y0 + overlay.BASELINE * size, size, overlay.NOTE_INK)


def _path(stroke: Stroke, colour: str | None) -> str:
    points = "L".join(map(" ".join, zip(spelled(stroke.x), spelled(stroke.y), strict=True)))
    # A lone move draws nothing; a line of no length draws its round cap.
    attributes = {"d": f"M{points}h0" if len(stroke) == 1 else f"M{points}"}
    for name, values in (("data-t", stroke.t), ("data-pressure", stroke.pressure)):
        if values is not None:
            attributes[name] = " ".join(spelled(values))
    if colour:
        attributes["stroke"] = colour
    return "<path " + " ".join(f'{name}="{value}"' for name, value in attributes.items()) + "/>"


def _place(box: Box) -> str:
    return f'x="{box.x0:.2f}" y="{box.y0:.2f}" width="{box.width:.2f}" height="{box.height:.2f}"'


def _label(text: str, x: float, y: float, size: float, colour: str, attributes: str = "") -> str:
    return (
        f'<text x="{x:.2f}" y="{y:.2f}" font-family="sans-serif" font-size="{size:.2f}" fill="{colour}"'
        f' stroke="none"{attributes}>{_text(text)}</text>'
    )


def _text(text: str) -> str:
    return escape(overlay.printable(text))
