"""PNG out."""

import io
import math
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import BinaryIO

from inkd.formats.panels import Panel, Stack
from inkd.formats.source import FormatError
from inkd.ink import Page

_PIXELS_PER_MM = 8.0
_MAX_PIXELS = 8e6
_MAX_SIDE = 30_000


def write(pages: Iterable[Page], file: BinaryIO) -> None:
    panels = [Panel(page) for page in islice(pages, 2)]
    if len(panels) > 1:
        raise FormatError("a PNG holds one page; name a folder or a .zip to get a file for each")
    draw(panels, file)


def draw(panels: Sequence[Panel], file: BinaryIO, most: tuple[float, float] = (_MAX_SIDE, _MAX_SIDE)) -> None:
    """`most` limits the width and the height, in pixels."""
    from inkd.formats.png_canvas import Canvas

    stack = Stack()
    placed = list(map(stack.add, panels))
    width, height = max(stack.width, 1), max(stack.height, 1)
    density = min(
        _PIXELS_PER_MM, math.sqrt(_MAX_PIXELS / (width * height)), most[0] / width, most[1] / height
    )
    canvas = Canvas(width, height, density)
    for entry in placed:
        canvas.draw(entry)
    canvas.save(file)


def thumbnail(page: Page, width: int = 320) -> bytes:
    """At most `width` pixels wide, and one and a half times that high."""
    file = io.BytesIO()
    draw([Panel(page)], file, (width, 1.5 * width))
    return file.getvalue()
