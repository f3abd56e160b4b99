"""A sheet of ink, as files hold it."""

from collections.abc import Sequence
from dataclasses import dataclass

from inkd.ink.stroke import Stroke


@dataclass(frozen=True)
class Page:
    strokes: Sequence[Stroke]
    title: str | None = None
    notebook: str | None = None
    address: str | None = None
    """An Anoto page's `segment.shelf.book.page`."""
