"""What a picture shows, and where: pages or excerpts, one below the other, or a page on a sheet of paper."""

from dataclasses import dataclass
from typing import NamedTuple

from inkd.ink import Box, Page, bounds, union

INK = "#1b2a4a"
MARKED_INK = "#c2330f"
MARKER = "#fff1b8"
CAPTION_INK = "#666666"
# Pressure never thins a line, so the lightest stroke shows.
PEN_WIDTH = 0.35
CAPTION_SIZE = 3.0
MARGIN = 4.0
POINTS_PER_MM = 72 / 25.4

_A4 = (210.0, 297.0)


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
    """A panel, the shift that takes its turned ink into the picture, and its caption's baseline there."""

    panel: Panel
    dx: float
    dy: float
    baseline: float


class Stack:
    """A picture in millimetres, from (0, 0), which grows downwards."""

    def __init__(self) -> None:
        self.width = self.height = 0.0

    def add(self, panel: Panel) -> Placed:
        box, above = frame(panel.page).turned(panel.page.rotation), self.height
        top = above + (2 * CAPTION_SIZE if panel.caption else 0)
        if panel.caption and panel.page.background:  # It has no margin of its own.
            top += CAPTION_SIZE
        caption_width = 0.6 * CAPTION_SIZE * len(panel.caption) + 2 * MARGIN
        self.width, self.height = max(self.width, box.width, caption_width), top + box.height
        return Placed(panel, -box.x0, top - box.y0, above + MARGIN + CAPTION_SIZE)


def frame(page: Page) -> Box:
    """Around all that the page shows, before its rotation. Ink gets a margin, unless on a background."""
    boxes = [stroke.box for stroke in page.strokes]
    for annotation in page.annotations:
        if not annotation.hidden:
            boxes += [annotation.box, *(stroke.box for stroke in annotation.strokes)]
    if page.background:
        return union([page.background.box, *(box.grown(PEN_WIDTH) for box in boxes)])
    return union(boxes or [Box(0, 0, 0, 0)]).grown(MARGIN)


def paper(page: Page) -> Box:
    """A sheet for the page, after its rotation: its background, or else at least A4.

    Ink keeps its distance from the origin where that can be a distance from the paper's edge.
    """

    def span(low: float, high: float, least: float) -> tuple[float, float]:
        start = 0 if low + MARGIN >= PEN_WIDTH and high <= max(_A4) + MARGIN else low
        return start, max(high, start + least)

    box = frame(page)
    if not page.background:
        (x0, x1), (y0, y1) = span(box.x0, box.x1, _A4[0]), span(box.y0, box.y1, _A4[1])
        box = Box(x0, y0, x1, y1)
    return box.turned(page.rotation)
