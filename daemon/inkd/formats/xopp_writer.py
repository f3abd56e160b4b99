"""Xournal++ out: gzipped XML in points, with layers for the background, the ink and the annotations."""

import base64
import gzip
import io
from collections.abc import Iterable, Iterator
from html import escape
from typing import BinaryIO

import numpy as np
from numpy.typing import ArrayLike

from inkd.formats import overlay
from inkd.formats.panels import INK, PEN_WIDTH, POINTS_PER_MM, paper
from inkd.ink import Background, Box, Page, Stroke

# The line's width at no pressure and at full pressure, in pen widths.
_THINNEST, _THICKEST = 0.7, 1.3


def write(pages: Iterable[Page], file: BinaryIO) -> None:
    with gzip.GzipFile("", "wb", 6, file, mtime=0) as packed:
        packed.write(b'<?xml version="1.0" encoding="UTF-8"?>\n<xournal creator="inkd" fileversion="4">\n')
        for page in pages:
            packed.write("".join(f"{line}\n" for line in _Sheet(page).lines()).encode())
        packed.write(b"</xournal>\n")


class _Sheet:
    def __init__(self, page: Page) -> None:
        self._page, self._paper = page, paper(page)

    def lines(self) -> Iterator[str]:
        page = self._page
        yield f'<page width="{_points(self._paper.width)}" height="{_points(self._paper.height)}">'
        yield '<background type="solid" color="#ffffffff" style="plain"/>'
        if page.background:
            yield from _layer("Background", [self._image(page.background)])
        yield from _layer("Ink", (self._stroke(stroke.turned(page.rotation), INK) for stroke in page.strokes))
        if annotations := list(self._annotations()):
            yield from _layer("Annotations", annotations)
        yield "</page>"

    def _annotations(self) -> Iterator[str]:
        for shape in overlay.shapes(self._page):
            match shape:
                case overlay.Patch(Box(x0, y0, x1, y1), colour, opacity):
                    corners = self._path([x0, x1, x1, x0, x0], [y0, y0, y1, y1, y0])
                    look = f'color="{colour}7f" width="0.1" fill="{round(255 * opacity)}"'
                    yield f'<stroke tool="highlighter" {look}>{corners}</stroke>'
                case overlay.Writing(strokes, colour):
                    yield from (self._stroke(stroke, colour) for stroke in strokes)
                case overlay.Typing(box, lines, size):
                    x, y = self._path([box.x0], [box.y0]).split()
                    look = f'font="Sans" size="{_points(size)}" color="{overlay.NOTE_INK}ff"'
                    text = escape("\n".join(lines), quote=False)
                    yield f'<text {look} x="{x}" y="{y}">{text}</text>'

    def _stroke(self, stroke: Stroke, colour: str) -> str:
        # Xournal++ drops a stroke of one point.
        at = np.arange(len(stroke)) if len(stroke) > 1 else np.zeros(2, int)
        widths = [1.0]
        if stroke.pressure is not None:
            widths += np.interp(stroke.pressure[at[:-1]], (0, 1), (_THINNEST, _THICKEST)).tolist()
        look = f'color="{colour}ff" width="{_points(PEN_WIDTH * np.array(widths))}"'
        return f'<stroke tool="pen" {look}>{self._path(stroke.x[at], stroke.y[at])}</stroke>'

    def _image(self, background: Background) -> str:
        from inkd.formats.raster import background_image

        # Before version 1.2, Xournal++ embeds only PNG.
        background_image(background, self._page.rotation).save(png := io.BytesIO(), "PNG")
        x0, y0, x1, y1 = background.box.turned(self._page.rotation)
        left, top, right, bottom = self._path([x0, x1], [y0, y1]).split()
        edges = f'left="{left}" top="{top}" right="{right}" bottom="{bottom}"'
        return f"<image {edges}>{base64.b64encode(png.getvalue()).decode()}</image>"

    def _path(self, x: ArrayLike, y: ArrayLike) -> str:
        return _points(np.column_stack((x, y)) - self._paper[:2])


def _layer(name: str, elements: Iterable[str]) -> list[str]:
    return [f'<layer name="{name}">', *elements, "</layer>"]


def _points(millimetres: ArrayLike) -> str:
    return " ".join(f"{value:.3f}" for value in (np.ravel(millimetres) * POINTS_PER_MM).tolist())
