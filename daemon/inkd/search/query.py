"""What is asked, and what is found."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from inkd.ink import Box, Stroke

METHODS = ("auto", "square", "triangular", "combined")
MAX_QUERY_STROKES = 1_000
GRID_RANGE_MM = (0.05, 10.0)


class QueryError(ValueError):
    """A query that cannot be searched for. The message names the cause."""


@dataclass(frozen=True)
class Query:
    ink: Sequence[Stroke]
    method: str = "auto"
    threshold: float | None = None
    grid: float | None = None
    """The grid's width in millimetres, for the Freeman methods."""

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise QueryError(f"the method {self.method!r} is unknown; choose from {', '.join(METHODS)}")
        if not self.ink:
            raise QueryError("the query has no strokes")
        if len(self.ink) > MAX_QUERY_STROKES:
            raise QueryError(f"the query has {len(self.ink):,} strokes; the limit is {MAX_QUERY_STROKES:,}")
        if not any(stroke.box.width or stroke.box.height for stroke in self.ink):
            raise QueryError("the query holds only dots, which have no shape to search for")
        if self.threshold is not None and not 0 <= self.threshold <= 1:
            raise QueryError(f"the threshold is {self.threshold}; it must be from 0 to 1")
        if self.grid is not None:
            if self.method == "auto":
                raise QueryError("grid applies to the methods square, triangular and combined, not to auto")
            low, high = GRID_RANGE_MM
            if not (math.isfinite(self.grid) and low <= self.grid <= high):
                raise QueryError(f"the grid is {self.grid} mm; it must be from {low} to {high}")


@dataclass(frozen=True)
class Hit:
    page: int
    strokes: Sequence[int]
    box: Box
    score: float

    def to_wire(self) -> dict[str, object]:
        return {"page": self.page, "strokes": list(self.strokes), "box": list(self.box), "score": self.score}
