"""Ink drawn with characters: braille where the terminal has it, ASCII where it does not."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from rich.console import Console
from rich.text import Text

from inkd.cli.text import plain
from inkd.formats import Panel
from inkd.ink import Box, Page, Stroke

_Dots = NDArray[np.bool_]


class _Alphabet(NamedTuple):
    bits: list[list[int]]
    """What each dot of a cell adds to the position of its character. Dots are about square."""
    characters: str
    underline: str


_BRAILLE = _Alphabet(
    [[1, 8], [2, 16], [4, 32], [64, 128]], " " + "".join(map(chr, range(0x2801, 0x2900))), "━"
)
_ASCII = _Alphabet([[1], [2]], " '.:", "^")
_WORD_HEIGHT_DOTS = 19
_MOST_DOTS_PER_MM = 3.0
_MOST_ROWS = 200
_SCAN_DOTS_PER_MM = 2.0
_INK_SHARE = 0.85
"""Of the paper's brightness."""
_MARKED_STYLE = "bold red"


def print_panel(console: Console, panel: Panel) -> None:
    """The whole panel, or as much as fits around its marked strokes, which are coloured and underlined."""
    if panel.caption:
        console.print(plain(panel.caption), style="bold")
    if not (panel.page.strokes or panel.page.background):
        return
    alphabet = _BRAILLE if console.encoding.startswith("utf") else _ASCII
    cell_height, cell_width = np.shape(alphabet.bits)
    most = max(8, console.width - 1) * cell_width - 1, _MOST_ROWS * cell_height
    inked, highlighted = _ink_dots(panel, *most) if panel.page.strokes else _scan_dots(panel.page, *most)

    def cells(dots: _Dots) -> NDArray[np.int64]:
        dots = np.pad(dots, [(0, -dots.shape[0] % cell_height), (0, -dots.shape[1] % cell_width)])
        blocks = dots.reshape(len(dots) // cell_height, cell_height, -1, cell_width)
        return np.asarray(np.einsum("rycx,yx->rc", blocks, alphabet.bits))

    marked = cells(highlighted)
    for codes, marks in zip(cells(inked), marked, strict=True):
        line = Text("".join(alphabet.characters[code] for code in codes).rstrip())
        for column in np.flatnonzero(marks).tolist():
            line.stylize(_MARKED_STYLE, column, column + 1)
        console.print(line, soft_wrap=True)
    if under := np.flatnonzero(marked.any(axis=0)).tolist():
        console.print(" " * under[0] + alphabet.underline * (under[-1] - under[0] + 1), style=_MARKED_STYLE)


def print_hit(console: Console, panel: Panel, context: str, with_ink: bool = True) -> None:
    """The heading, what the hit's line was read as, and its ink."""
    console.print(plain(panel.caption), style="bold", soft_wrap=True)
    if context:
        console.print(f"    {plain(context)}", soft_wrap=True)
    if with_ink:
        print_panel(console, Panel(panel.page, marked=panel.marked))


def _ink_dots(panel: Panel, most_across: int, most_down: int) -> tuple[_Dots, _Dots]:
    """Those of all the ink, and those to mark."""
    window, scale = _view(panel, most_across, most_down)
    shape, strokes = (int(window.height * scale) + 1, int(window.width * scale) + 1), panel.page.strokes
    return _dots(strokes, window, scale, shape), _dots(
        (strokes[n] for n in panel.marked), window, scale, shape
    )


def _scan_dots(page: Page, most_across: int, most_down: int) -> tuple[_Dots, _Dots]:
    """Those darker than the paper around them, with the annotations' ink; and those under a highlight."""
    from PIL import ImageFilter

    from inkd.formats import overlay, raster

    assert page.background
    window = page.background.box.turned(page.rotation)
    scale = min(_SCAN_DOTS_PER_MM, most_across / max(window.width, 1), most_down / max(window.height, 1))
    size = max(1, int(window.width * scale)), max(1, int(window.height * scale))
    small = raster.background_image(page.background, page.rotation).convert("L").resize(size)
    dots = np.asarray(small) < _INK_SHARE * np.asarray(small.filter(ImageFilter.MaxFilter(5)))
    under = np.zeros_like(dots)
    for shape in overlay.shapes(page):
        if isinstance(shape, overlay.Writing):
            dots |= _dots(shape.strokes, window, scale, size[::-1])
        elif isinstance(shape, overlay.Patch):
            x0, y0, x1, y1 = (np.subtract(shape.box, window[:2] * 2) * scale).clip(0).astype(int)
            under[y0:y1, x0:x1] = True
    return dots, dots & under


def _view(panel: Panel, most_across: int, most_down: int) -> tuple[Box, float]:
    """The part of the page to draw, and the dots for each millimetre."""
    whole = panel.box.grown(0.01)
    focus = panel.marked_box.grown(0.01) if panel.marked_box else whole
    scale = min(_MOST_DOTS_PER_MM, most_across / focus.width, most_down / whole.height)
    if panel.marked:
        # A sketch may take more rows than a word.
        scale = min(
            scale, max(_WORD_HEIGHT_DOTS / focus.height, min(2.0, 3 * _WORD_HEIGHT_DOTS / focus.height))
        )
    width = min(whole.width, most_across / scale)
    left = min(max(whole.x0, (focus.x0 + focus.x1 - width) / 2), whole.x1 - width)
    return Box(left, whole.y0, left + width, whole.y1), scale


def _dots(strokes: Iterable[Stroke], window: Box, scale: float, shape: tuple[int, int]) -> _Dots:
    dots = np.zeros(shape, dtype=bool)
    for stroke in strokes:
        x, y = (stroke.x - window.x0) * scale, (stroke.y - window.y0) * scale
        along = np.r_[0, np.cumsum(np.maximum(abs(np.diff(x)), abs(np.diff(y))))]
        steps = np.linspace(0, along[-1], min(math.ceil(along[-1]) + 1, dots.size))
        column, row = (np.floor(np.interp(steps, along, axis)).astype(int) for axis in (x, y))
        inside = (column >= 0) & (column < shape[1]) & (row >= 0) & (row < shape[0])
        dots[row[inside], column[inside]] = True
    return dots
