"""What the analysis of a page finds."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["text", "drawing"]


@dataclass(frozen=True)
class Line:
    """Strokes are indices into the page, ascending. Words are in reading order, and share them out.

    `angle` is the direction in which upright text runs from left to right, in radians with y down.
    """

    strokes: tuple[int, ...]
    angle: float
    words: list[tuple[int, ...]]
    right_to_left: bool = False
    vertical: bool = False
    """A column of upright characters. Its angle is the way down."""


@dataclass(frozen=True)
class Layout:
    """A kind for each stroke, and the lines in reading order. Every text stroke is in exactly one line."""

    kinds: list[Kind]
    lines: list[Line]
