"""What is asked, and what is found."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from inkd.ink import Box, Stroke
from inkd.search.methods import METHODS, names_with

MAX_QUERY_STROKES = 1_000
GRID_RANGE_MM = (0.05, 10.0)
NOWHERE = Box(0, 0, 0, 0)
"""The box of a note's typed words."""


class QueryError(ValueError):
    """A query that cannot be searched for. The message names the cause."""


@dataclass(frozen=True)
class Query:
    ink: Sequence[Stroke] = ()
    method: str = "auto"
    threshold: float | None = None
    grid: float | None = None
    """The grid's width in millimetres, for the Freeman methods."""
    text: str | None = None
    """Typed words to find, instead of ink."""

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise QueryError(f"the method {self.method!r} is unknown; choose from {', '.join(METHODS)}")
        if self.text is None:
            self._check_ink()
        elif self.ink:
            raise QueryError("the query has both ink and text; give one of them")
        elif not METHODS[self.method].typed:
            raise QueryError(f"the method {self.method} compares ink, so it cannot search for typed text")
        if self.threshold is not None and not 0 <= self.threshold <= 1:
            raise QueryError(f"the threshold is {self.threshold}; it must be from 0 to 1")
        if self.grid is not None:
            if not METHODS[self.method].grid:
                raise QueryError(f"grid applies to the methods {names_with('grid')}, not to {self.method}")
            low, high = GRID_RANGE_MM
            if not (math.isfinite(self.grid) and low <= self.grid <= high):
                raise QueryError(f"the grid is {self.grid} mm; it must be from {low} to {high}")

    def check_watchable(self) -> None:
        if not METHODS[self.method].watches:
            raise QueryError(f"a watch cannot use the method {self.method}, only {names_with('watches')}")

    def _check_ink(self) -> None:
        if not self.ink:
            raise QueryError("the query has no strokes")
        if len(self.ink) > MAX_QUERY_STROKES:
            raise QueryError(f"the query has {len(self.ink):,} strokes; the limit is {MAX_QUERY_STROKES:,}")
        if not any(stroke.box.width or stroke.box.height for stroke in self.ink):
            raise QueryError("the query holds only dots, which have no shape to search for")


@dataclass(frozen=True)
class Hit:
    page: int
    strokes: Sequence[int]
    box: Box
    score: float
    context: str = ""
    """The text of the lines that it lies in, as far as they were read."""
    deleted: bool = False
    """It has ink that a mark deleted, so its box is on the original page."""

    def to_wire(self) -> dict[str, object]:
        place = {"page": self.page, "strokes": list(self.strokes), "box": list(self.box)}
        deleted = {"deleted": True, "view": "original"} if self.deleted else {}
        return {**place, "score": self.score, "context": self.context, **deleted}
