"""A scan's image, turned so that its writing is upright, and the way between that and the page's pixels."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd.documents import decoding
from inkd.ink import Box

_SMALL_SIDE = 600
_PAPER_RADIUS = 4
_SMEAR = 40
_DARKEST = 30


class Frame(NamedTuple):
    pixels: tuple[int, int]
    turn: int
    """Clockwise degrees from the page to the upright image."""

    def upright(self, box: Box) -> Box:
        left, top, *_ = Box(0, 0, *self.pixels).turned(self.turn)
        x0, y0, x1, y1 = Box(*box).turned(self.turn)
        return Box(x0 - left, y0 - top, x1 - left, y1 - top)

    def on_page(self, box: Box) -> Box:
        turned = self.pixels[::-1] if self.turn % 180 else self.pixels
        return Frame(turned, -self.turn % 360).upright(box)


class Picture(NamedTuple):
    path: Path
    number: int
    pixels: tuple[int, int]
    rotation: int

    def frame(self) -> Frame:
        """The owner's rotation, unless that lays level writing on its side. For a worker."""
        is_level = self.rotation % 180 and _runs_across(self.grey(0))
        return Frame(self.pixels, 0 if is_level else self.rotation)

    def grey(self, turn: int) -> NDArray[np.uint8]:
        return np.ascontiguousarray(np.rot90(decoding.grey(self.path, self.number, self.pixels), -turn // 90))


def _runs_across(grey: NDArray[np.uint8]) -> bool:
    """Smeared along its lines, writing stays striped; smeared across them, it turns even."""
    from PIL import Image, ImageFilter

    small = Image.fromarray(grey)
    small.thumbnail((_SMALL_SIDE, _SMALL_SIDE))
    paper = np.asarray(small.filter(ImageFilter.MaxFilter(2 * _PAPER_RADIUS + 1)), int)
    ink = Image.fromarray((paper - np.asarray(small) > _DARKEST).astype(np.uint8) * 255)
    # The edges of a sheet and of a scanner's lid are stripes too.
    ink = ink.crop((ink.width // 10, ink.height // 10, ink.width * 9 // 10 + 1, ink.height * 9 // 10 + 1))
    across, down = (
        np.var(np.asarray(ink.filter(ImageFilter.BoxBlur(r)))) for r in ((_SMEAR, 2), (2, _SMEAR))
    )
    return bool(across >= down)
