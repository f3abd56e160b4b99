"""A sheet of ink, as files hold it. Strokes are counted by their position in `Page.strokes`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from inkd.ink.geometry import Box
from inkd.ink.stroke import Stroke
from inkd.scripts import Script


class Word(NamedTuple):
    text: str
    box: Box
    strokes: tuple[int, ...] = ()


class Line(NamedTuple):
    text: str
    box: Box
    words: Sequence[Word]

    def scaled(self, factor: float) -> "Line":
        words = [word._replace(box=word.box.scaled(factor)) for word in self.words]
        return Line(self.text, self.box.scaled(factor), words)


class Fix(NamedTuple):
    """The owner's word for some strokes."""

    strokes: tuple[int, ...]
    text: str


@dataclass(frozen=True)
class Annotation:
    kind: str
    """`highlight`, `ink` or `note`."""
    box: Box
    strokes: Sequence[Stroke] = ()
    text: str = ""
    hidden: bool = False
    created: float | None = None


@dataclass(frozen=True)
class Background:
    box: Box
    image: bytes = field(repr=False)
    """PNG or JPEG, before the page's rotation."""
    millimetres: tuple[float, float] | None = None
    """The paper's size if the page is a scan, whose coordinates are pixels."""

    @property
    def media_type(self) -> str:
        return "image/jpeg" if self.image.startswith(b"\xff\xd8") else "image/png"


@dataclass(frozen=True)
class Page:
    strokes: Sequence[Stroke]
    title: str | None = None
    notebook: str | None = None
    address: str | None = None
    """An Anoto page's `segment.shelf.book.page`."""
    lines: Sequence[Line] = ()
    fixes: Sequence[Fix] = ()
    rejected: tuple[int, ...] = ()
    """The strokes of the proofreading marks that the owner rejected."""
    marks: bool = True
    """False where the notebook's proofreading marks are switched off."""
    script: Script = "auto"
    """What the notebook is set to be read in."""
    annotations: Sequence[Annotation] = ()
    rotation: int = 0
    """How far the page is shown turned, in degrees clockwise. Its coordinates do not turn."""
    background: Background | None = None
    as_written: Sequence[Stroke] | None = None
    """The original ink, if `strokes` is a corrected view. `fixes` and `rejected` then count in this."""
    transcriptions: Mapping[str, Sequence[Line]] = field(default_factory=dict)
    """Of a scan, by author and in the notation. The page's own has the empty name."""

    def at_real_size(self) -> "Page":
        """A scan as a page in millimetres, to be drawn. Any other page is that already."""
        if not (self.background and self.background.millimetres):
            return self
        unit = self.background.millimetres[0] / self.background.box.width
        return replace(
            self,
            background=Background(self.background.box.scaled(unit), self.background.image),
            lines=[line.scaled(unit) for line in self.lines],
            annotations=[
                replace(each, box=each.box.scaled(unit), strokes=[s.scaled(unit) for s in each.strokes])
                for each in self.annotations
            ],
        )
