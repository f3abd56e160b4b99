"""PNG out."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice
from typing import BinaryIO

from inkd.formats import panels as style
from inkd.formats.panels import Panel, stack
from inkd.formats.source import FormatError
from inkd.ink import Page

_PIXELS_PER_MM = 8.0
_MAX_PIXELS = 8e6
_MAX_SIDE = 30_000
# Pillow draws lines without anti-aliasing, so draw larger and shrink.
_OVERSAMPLING = 2


def write(pages: Iterable[Page], file: BinaryIO) -> None:
    panels = [Panel(page) for page in islice(pages, 2)]
    if len(panels) > 1:
        raise FormatError("a PNG holds one page; name a folder to get a file for each")
    draw(panels, file)


def draw(panels: Sequence[Panel], file: BinaryIO) -> None:
    from PIL import Image, ImageDraw, ImageFont

    width, height, placed = stack(panels)
    density = min(_PIXELS_PER_MM, math.sqrt(_MAX_PIXELS / (width * height)), _MAX_SIDE / max(width, height))
    scale = density * _OVERSAMPLING
    image = Image.new("RGB", (math.ceil(width * scale), math.ceil(height * scale)), "white")
    canvas = ImageDraw.Draw(image)
    # Pillow's own font has little beyond ASCII.
    font = ImageFont.load_default(font_size := max(1, style.CAPTION_SIZE * scale))
    with suppress(OSError):
        font = ImageFont.truetype("DejaVuSans.ttf", font_size)
    pen = max(_OVERSAMPLING, round(style.PEN_WIDTH * scale))
    radius = (pen - 1) / 2
    for panel, dx, dy, baseline in placed:
        canvas.text((style.MARGIN * scale, baseline * scale), panel.caption, style.CAPTION_INK, font, "ls")
        if box := panel.marked_box:
            corners = zip(box.grown(1), (dx, dy, dx, dy), strict=True)
            canvas.rounded_rectangle([(edge + shift) * scale for edge, shift in corners], scale, style.MARKER)
        for index, stroke in enumerate(panel.page.strokes):
            colour = style.MARKED_INK if index in panel.marked else style.INK
            points = list(zip((stroke.x + dx) * scale, (stroke.y + dy) * scale, strict=True))
            canvas.line(points, colour, pen)
            for x, y in points:
                canvas.ellipse((x - radius, y - radius, x + radius, y + radius), colour)
    dpi = max(1, density * 25.4)
    image.reduce(_OVERSAMPLING).save(file, "PNG", dpi=(dpi, dpi))
