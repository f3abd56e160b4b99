"""One page of a PDF."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pydyf
from PIL import Image, ImageColor

from inkd.formats import overlay, raster
from inkd.formats.panels import INK, PEN_WIDTH, POINTS_PER_MM, paper
from inkd.formats.pdf_writer.font import ADVANCE, DESCENT, BlankFont
from inkd.formats.pdf_writer.objects import ObjectFile
from inkd.formats.pdf_writer.text_layer import Run, runs
from inkd.ink import Background, Box, Page, Stroke, Word

# Viewers refuse a longer side.
_LONGEST_POINTS = 14_400
_NOTE_PIXELS_PER_MM = 16
_INVISIBLE = 3
_ROUND = 1
_AXES = {0: (1, 0), 90: (0, 1), 180: (-1, 0), 270: (0, -1)}


class Sheet:
    """Draws in millimetres from the paper's top left corner, with y down."""

    def __init__(self, page: Page, objects: ObjectFile, font: BlankFont) -> None:
        self._page, self._objects, self._font = page, objects, font
        self._paper = paper(page)
        self._content = pydyf.Stream()
        self._images, self._states = pydyf.Dictionary(), pydyf.Dictionary()

    def drawn(self) -> dict[str, Any]:
        """The entries of the page's dictionary."""
        page, content, sheet = self._page, self._content, self._paper
        scale = min(POINTS_PER_MM, _LONGEST_POINTS / max(sheet.width, sheet.height, 1))
        width, height = max(3.0, sheet.width * scale), max(3.0, sheet.height * scale)
        content.set_matrix(scale, 0, 0, -scale, 0, height)
        content.set_line_width(PEN_WIDTH * POINTS_PER_MM / scale)
        content.set_line_cap(_ROUND)
        content.set_line_join(_ROUND)
        if page.background:
            self._background(page.background)
        self._strokes((stroke.turned(page.rotation) for stroke in page.strokes), INK)
        for line in page.lines:
            self._text(runs(line.words, page.rotation))
        for shape in overlay.shapes(page):
            self._shape(shape)
        fonts = pydyf.Dictionary({"Blank": self._font.reference})
        return {
            "MediaBox": pydyf.Array([0, 0, width, height]),
            "Contents": self._objects.put_packed(content.stream),
            "Resources": pydyf.Dictionary(
                {"Font": fonts, "XObject": self._images, "ExtGState": self._states}
            ),
        }

    def _shape(self, shape: overlay.Patch | overlay.Writing | overlay.Typing) -> None:
        content = self._content
        content.push_state()
        match shape:
            case overlay.Patch(box, colour, opacity):
                self._states[name := f"Opacity{opacity}"] = pydyf.Dictionary({"ca": opacity})
                content.set_state(name)
                content.set_color_rgb(*_rgb(colour))
                content.rectangle(*self._on_paper(box.x0, box.y0), box.width, box.height)
                content.fill()
            case overlay.Writing(strokes, colour):
                self._strokes(strokes, colour)
            case overlay.Typing():
                # As pixels, any script shows without its font in the file.
                mask = self._pixels(raster.text_mask(shape, _NOTE_PIXELS_PER_MM))
                self._place(self._pixels(Image.new("RGB", (1, 1), overlay.NOTE_INK), SMask=mask), shape.box)
                for line, box in shape.line_boxes():
                    self._text(runs([Word(line, box)]))
        content.pop_state()

    def _strokes(self, strokes: Iterable[Stroke], colour: str) -> None:
        self._content.set_color_rgb(*_rgb(colour), stroke=True)
        for stroke in strokes:
            points = np.column_stack((stroke.x, stroke.y)) - self._paper[:2]
            first, *rest = (f"{x:.3f} {y:.3f}" for x, y in points.tolist())
            self._content.stream.append(f"{first} m {' l '.join(rest or [first])} l S")

    def _text(self, line: Iterable[Run]) -> None:
        content = self._content
        content.begin_text()
        content.set_text_rendering(_INVISIBLE)
        for text, box, turn in line:
            (cos, sin), x, y = _AXES[turn], box.x0, box.y1 - DESCENT * box.height
            content.set_font_size("Blank", box.height)
            content.set_text_matrix(
                cos, sin, sin, -cos, *self._on_paper(x * cos - y * sin, x * sin + y * cos)
            )
            content.stream.append(f"{100 * box.width / (len(text) * ADVANCE * box.height):.3f} Tz")
            content.show_text(self._font.encoded(text))
        content.end_text()

    def _background(self, background: Background) -> None:
        rotation = self._page.rotation
        box = background.box.turned(rotation)
        image = raster.background_image(background, 0)
        # A JPEG goes in as it is, unless it needed converting.
        if image.format == "JPEG":
            stream = pydyf.Stream([background.image], {**_described(image), "Filter": "/DCTDecode"})
            self._place(self._objects.put(stream), box, rotation)
        else:
            self._place(self._pixels(image), box, rotation)

    def _pixels(self, image: Image.Image, **more: bytes) -> bytes:
        return self._objects.put_packed([image.tobytes()], **_described(image), **more)

    def _place(self, image: bytes, box: Box, turn: int = 0) -> None:
        """Fills the box with the image, turned clockwise."""
        content, (cos, sin), level = self._content, _AXES[turn], box.turned(-turn % 360)
        self._images[name := f"Image{len(self._images)}"] = image
        content.push_state()
        content.set_matrix(cos, sin, -sin, cos, *self._on_paper((box.x0 + box.x1) / 2, (box.y0 + box.y1) / 2))
        content.set_matrix(level.width, 0, 0, -level.height, -level.width / 2, level.height / 2)
        content.draw_x_object(name)
        content.pop_state()

    def _on_paper(self, x: float, y: float) -> tuple[float, float]:
        return x - self._paper.x0, y - self._paper.y0


def _described(image: Image.Image) -> dict[str, Any]:
    return {
        "Subtype": "/Image",
        "Width": image.width,
        "Height": image.height,
        "BitsPerComponent": 8,
        "ColorSpace": "/DeviceGray" if image.mode == "L" else "/DeviceRGB",
    }


def _rgb(colour: str) -> list[float]:
    return [level / 255 for level in ImageColor.getrgb(colour)]
