"""Drawing panels with Pillow."""

from typing import BinaryIO

import numpy as np
from PIL import Image, ImageColor, ImageDraw

from inkd.formats import overlay, raster
from inkd.formats import panels as style
from inkd.formats.panels import Placed
from inkd.ink import Box, Stroke

# Pillow draws lines without anti-aliasing, so draw larger and shrink.
_OVERSAMPLING = 2


class Canvas:
    def __init__(self, width: float, height: float, pixels_per_mm: float) -> None:
        self._dpi = max(1, pixels_per_mm * 25.4)
        self._scale = pixels_per_mm * _OVERSAMPLING
        across, down = (max(1, round(side * pixels_per_mm)) * _OVERSAMPLING for side in (width, height))
        self._image = Image.new("RGB", (across, down), "white")
        self._draw = ImageDraw.Draw(self._image, "RGBA")
        self._pen = max(_OVERSAMPLING, round(style.PEN_WIDTH * self._scale))
        self._dx = self._dy = 0.0

    def draw(self, placed: Placed) -> None:
        panel, self._dx, self._dy, baseline = placed
        page, scale = panel.page, self._scale
        if page.background:
            image = raster.background_image(page.background, page.rotation)
            corner, size = self._area(page.background.box.turned(page.rotation))
            self._image.paste(image.resize(size, reducing_gap=2), corner)
        if caption := overlay.printable(panel.caption):
            font = raster.font(caption, style.CAPTION_SIZE * scale)
            self._draw.text((style.MARGIN * scale, baseline * scale), caption, style.CAPTION_INK, font, "ls")
        if box := panel.marked_box:
            self._draw.rounded_rectangle(self._edges(box.grown(1).turned(page.rotation)), scale, style.MARKER)
        for index, stroke in enumerate(page.strokes):
            self._stroke(
                stroke.turned(page.rotation), style.MARKED_INK if index in panel.marked else style.INK
            )
        for shape in overlay.shapes(page):
            self._shape(shape)

    def save(self, file: BinaryIO) -> None:
        self._image.reduce(_OVERSAMPLING).save(file, "PNG", dpi=(self._dpi, self._dpi))

    def _shape(self, shape: overlay.Patch | overlay.Writing | overlay.Typing) -> None:
        match shape:
            case overlay.Patch(box, colour, opacity):
                self._draw.rectangle(self._edges(box), (*ImageColor.getrgb(colour), round(255 * opacity)))
            case overlay.Writing(strokes, colour):
                for stroke in strokes:
                    self._stroke(stroke, colour)
            case overlay.Typing():
                corner, size = self._area(shape.box)
                self._image.paste(overlay.NOTE_INK, corner, raster.text_mask(shape, self._scale).resize(size))

    def _stroke(self, stroke: Stroke, colour: str) -> None:
        points = (np.column_stack((stroke.x + self._dx, stroke.y + self._dy)) * self._scale).tolist()
        self._draw.line([edge for point in points for edge in point], colour, self._pen)
        radius = (self._pen - 1) / 2
        # A line one pixel wide needs no round joins.
        for x, y in points if self._pen > _OVERSAMPLING else points[:1]:
            self._draw.ellipse((x - radius, y - radius, x + radius, y + radius), colour)

    def _edges(self, box: Box) -> list[int]:
        shifts = (self._dx, self._dy) * 2
        return [round((edge + shift) * self._scale) for edge, shift in zip(box, shifts, strict=True)]

    def _area(self, box: Box) -> tuple[tuple[int, int], tuple[int, int]]:
        x0, y0, x1, y1 = self._edges(box)
        return (x0, y0), (max(1, x1 - x0), max(1, y1 - y0))
