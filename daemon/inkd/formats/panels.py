"""What a picture shows: pages or excerpts, one below the other."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from inkd.ink import Box, Page, bounds

INK = "#1b2a4a"
MARKED_INK = "#c2330f"
MARKER = "#fff1b8"
CAPTION_INK = "#666666"
PEN_WIDTH = 0.35
CAPTION_SIZE = 3.0
MARGIN = 4.0


@dataclass(frozen=True)
class Panel:
    page: Page
    caption: str = ""
    marked: frozenset[int] = frozenset()
    """The positions in `page.strokes` of the strokes to highlight."""

    @property
    def box(self) -> Box:
        return bounds(self.page.strokes) if self.page.strokes else Box(0, 0, 0, 0)

    @property
    def marked_box(self) -> Box | None:
        return bounds(self.page.strokes[index] for index in self.marked) if self.marked else None


class Placed(NamedTuple):
    """A panel, the shift that takes its ink into the picture, and its caption's baseline there."""

    panel: Panel
    dx: float
    dy: float
    baseline: float


class Picture(NamedTuple):
    width: float
    height: float
    panels: list[Placed]


def stack(panels: Sequence[Panel]) -> Picture:
    """Lay the panels out in millimetres, from (0, 0)."""
    width, y, placed = 0.0, MARGIN, []
    for panel in panels:
        box = panel.box
        top = y + (2 * CAPTION_SIZE if panel.caption else 0)
        placed.append(Placed(panel, MARGIN - box.x0, top - box.y0, y + CAPTION_SIZE))
        width = max(width, box.width, 0.6 * CAPTION_SIZE * len(panel.caption))
        y = top + box.height + MARGIN
    return Picture(width + 2 * MARGIN, y, placed)
