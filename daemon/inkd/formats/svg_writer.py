"""SVG out: real size, a group for each page and a path for each stroke.

Labels, times and pressures ride along in `data-` attributes, so that the file reads back exactly.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from typing import BinaryIO

from inkd.formats import panels as style
from inkd.formats.fields import NOT_XML, labels_of, spelled
from inkd.formats.panels import Panel, Placed, stack
from inkd.ink import Page, Stroke


def write(pages: Iterable[Page], file: BinaryIO) -> None:
    draw([Panel(page) for page in pages], file)


def draw(panels: Sequence[Panel], file: BinaryIO) -> None:
    width, height, placed = stack(panels)
    file.write(
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.2f}mm" height="{height:.2f}mm"'
        f' viewBox="0 0 {width:.2f} {height:.2f}" style="background:white" fill="none" stroke="{style.INK}"'
        f' stroke-width="{style.PEN_WIDTH}" stroke-linecap="round" stroke-linejoin="round">\n'.encode()
    )
    for entry in placed:
        file.write("".join(f"{line}\n" for line in _group(entry)).encode())
    file.write(b"</svg>\n")


def _group(placed: Placed) -> Iterator[str]:
    panel, dx, dy, baseline = placed
    labels = escape(json.dumps(labels_of(panel.page)))
    yield f'<g data-inkd-page="{labels}" transform="translate({dx:.3f} {dy:.3f})">'
    if panel.page.title:
        yield f"<title>{_text(panel.page.title)}</title>"
    if panel.caption:
        yield (
            f'<text x="{style.MARGIN - dx:.2f}" y="{baseline - dy:.2f}" font-family="sans-serif"'
            f' font-size="{style.CAPTION_SIZE}" fill="{style.CAPTION_INK}" stroke="none">'
            f"{_text(panel.caption)}</text>"
        )
    if box := panel.marked_box:
        box = box.grown(1)
        yield (
            f'<rect class="marker" x="{box.x0:.2f}" y="{box.y0:.2f}" width="{box.width:.2f}"'
            f' height="{box.height:.2f}" rx="1" fill="{style.MARKER}" stroke="none"/>'
        )
    for index, stroke in enumerate(panel.page.strokes):
        yield _path(stroke, index in panel.marked)
    yield "</g>"


def _path(stroke: Stroke, marked: bool) -> str:
    points = "L".join(map(" ".join, zip(spelled(stroke.x), spelled(stroke.y), strict=True)))
    # A lone move draws nothing; a line of no length draws its round cap.
    attributes = {"d": f"M{points}h0" if len(stroke) == 1 else f"M{points}"}
    for name, values in (("data-t", stroke.t), ("data-pressure", stroke.pressure)):
        if values is not None:
            attributes[name] = " ".join(spelled(values))
    if marked:
        attributes["stroke"] = style.MARKED_INK
    return "<path " + " ".join(f'{name}="{value}"' for name, value in attributes.items()) + "/>"


def _text(text: str) -> str:
    return escape(NOT_XML.sub("\ufffd", text))
