"""What proofreading a page gives. An id is a stroke's place in the page as written."""

from dataclasses import dataclass
from typing import Literal

from inkd.ink import Stroke

Action = Literal[
    "insert",
    "insert-at-start",
    "insert-at-end",
    "insert-space",
    "delete-space",
    "delete",
    "replace",
    "transpose",
    "move",
    "strike",
    "scratch-out",
]


@dataclass(frozen=True)
class Correction:
    """`mark[0]` names it for good. `written` is the ink that it puts into the line."""

    action: Action
    mark: tuple[int, ...]
    targets: tuple[int, ...]
    rejected: bool = False
    written: tuple[int, ...] = ()


@dataclass(frozen=True)
class Proof:
    """`view` is the corrected page. A stroke that stayed put is the same object in it.

    An id appears twice in `view` where a joined stroke was cut, and is `deleted` only if none of it is left.
    The marks of a rejected correction are ordinary ink.
    """

    corrections: list[Correction]
    marks: frozenset[int]
    deleted: frozenset[int]
    view: list[tuple[int, Stroke]]
