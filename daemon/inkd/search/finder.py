"""What the index asks of a method that keeps its own form of the pages."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from inkd.ink import Stroke
from inkd.recognition import Reading
from inkd.search.query import Hit, Query


class Pages(NamedTuple):
    """Each page as it is searched. Its reading, and hits, count these strokes."""

    strokes: Callable[[int], Sequence[Stroke]]
    reading: Callable[[int], Reading]


class Finder(Protocol):
    """Made from `Pages` on first use. It is given one search at a time."""

    def search(self, query: Query, stamps: dict[int, int], limit: int) -> list[Hit]:
        """The best hits in the pages of `stamps`, whatever their scores. A changed page has a new stamp."""
