"""What `elastic` and `vq` share: pages as rows of pieces, and from the kernel's matches to hits."""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from statistics import fmean
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Stroke
from inkd.search.finder import Pages
from inkd.search.grid_search import apart
from inkd.search.kernel import MAX_COST, Matches
from inkd.search.kernel.binding import Integers, Symbols
from inkd.search.kernel.pieces import MAX_PIECES
from inkd.search.pieces import Pieces, writing_size
from inkd.search.query import Hit, Query, QueryError
from inkd.search.shelf import Found, Shelf

_EDGE_SHARES = (0.01, 0.025, 0.045, 0.09)
"""What a match pays at each end for the ink beside it, as a share of the cost of deleting the query."""
_WHOLE_DISCOUNT = 0.35
"""For a match of all of an annotation, so that it outranks a longer one that holds the same words."""
_SAME_SIZE, _COMPARABLE_SIZE = 1.45, 4
_RIVALS = slice(16, 48)
_EVEN_RATIO, _STEEPNESS = 0.79, 10
"""At this share of its rivals' distance, a place is about as likely right as wrong."""


class _Page(NamedTuple):
    stamp: int
    size: float
    firsts: NDArray[np.int32]


class _Place(NamedTuple):
    distance: float
    """Its cost, as a share of that of deleting the whole query."""
    found: Found


class PieceFinder(ABC):
    """Pages are encoded by the first search that needs them, and kept in memory."""

    usual_rival: float
    """The distance of a good wrong place."""

    def __init__(self, pages: Pages) -> None:
        self._load = pages.strokes
        self._shelf = Shelf(relative=True)
        self._pages: dict[int, _Page] = {}

    @abstractmethod
    def encode(self, pieces: Pieces) -> Symbols: ...

    @abstractmethod
    def deletion(self, codes: Symbols) -> int:
        """The cost of deleting them all."""

    @abstractmethod
    def scan(
        self, codes: Symbols, charges: Sequence[int], text: Symbols, spans: Integers, limit: int
    ) -> Matches: ...

    def search(self, query: Query, stamps: dict[int, int], limit: int) -> list[Hit]:
        for page, stamp in stamps.items():
            if page not in self._pages or self._pages[page].stamp != stamp:
                self._put(page, stamp)
        size, count = writing_size(query.ink), max(limit + limit // 2 + 10, _RIVALS.stop)
        places = _distinct(sorted(self._places(query.ink, size, stamps, count)))[:count]
        rival, load = self._rival(places), cache(self._load)
        # A few pieces may well match by chance.
        doubt = self.usual_rival / (1 + len(Pieces.cut(query.ink, size)))
        hits = (
            self._hit(found, load(found.page), _score((distance + doubt) / rival))
            for distance, found in places
        )
        return apart(filter(None, hits), limit)

    def _put(self, page: int, stamp: int) -> None:
        strokes = self._load(page)
        # Sizes go by half octaves, so that one encoding of a query serves many pages.
        size = 2 ** (round(2 * math.log2(writing_size(strokes))) / 2)
        pieces = Pieces.cut(strokes, size) if strokes else None
        self._shelf.put(page, self.encode(pieces) if pieces else np.empty(0, np.uint8))
        self._pages[page] = _Page(stamp, size, np.array(pieces.firsts if pieces else [0], np.int32))

    def _places(
        self, ink: Sequence[Stroke], own: float, pages: Iterable[int], count: int
    ) -> Iterator[_Place]:
        """The query is tried as it was written, and also at a page's size if that is far from its `own`."""
        by_size: dict[float, list[int]] = defaultdict(list, {own: []})
        for page in pages:
            size = self._pages[page].size
            ratio = max(size / own, own / size)
            if ratio < _COMPARABLE_SIZE:
                by_size[size].append(page)
            if ratio > _SAME_SIZE:
                by_size[own].append(page)
        for size, chosen in by_size.items():
            pieces = Pieces.cut(ink, size)
            if len(pieces) > MAX_PIECES:
                raise QueryError(f"the query is cut into {len(pieces):,} pieces; the limit is {MAX_PIECES:,}")
            codes = self.encode(pieces)
            deletion = self.deletion(codes)
            charges = [min(math.ceil(share * deletion), MAX_COST) for share in _EDGE_SHARES]
            for found in self._shelf.scan(chosen, partial(self.scan, codes, charges, limit=count), count):
                yield _Place(found.cost / deletion * self._discount(found), found)

    def _discount(self, found: Found) -> float:
        covered = (found.end - found.start) / int(self._pages[found.page].firsts[-1])
        return 1 - _WHOLE_DISCOUNT * covered**2

    def _rival(self, places: Sequence[_Place]) -> float:
        """A plain word lies close to many others, so a distance counts against those of wrong places.

        The lower bound holds in a library that is full of the word. A small one lacks rivals, and those
        that stand in get the best place's discount, or any lone annotation would be a hit.
        """
        low, high = 0.6 * self.usual_rival, 1.1 * self.usual_rival
        absent = high * self._discount(places[0].found) if places else high
        rivals = [*(place.distance for place in places), *[absent] * _RIVALS.stop][_RIVALS]
        return fmean(min(max(distance, low), high) for distance in rivals)

    def _hit(self, found: Found, strokes: Sequence[Stroke], score: float) -> Hit | None:
        """None if the page has just changed. The hit has the strokes that lie mostly in it."""
        _, size, firsts = self._pages[found.page]
        first, last = (np.searchsorted(firsts, [found.start, found.end - 1], "right") - 1).tolist()
        if last >= len(strokes):
            return None
        pieces = Pieces.cut(strokes[first : last + 1], size)
        start, end = found.start - firsts[first], found.end - firsts[first]
        if end > len(pieces):
            return None
        inside = np.diff(pieces.firsts.clip(start, end))
        mostly = np.flatnonzero(2 * inside >= np.diff(pieces.firsts))
        ids = first + (mostly if len(mostly) else inside.argmax(0, keepdims=True))
        return Hit(found.page, ids.tolist(), pieces.box(start, end), score)


def _score(ratio: float) -> float:
    return 1 / (1 + (ratio / _EVEN_RATIO) ** _STEEPNESS)


def _distinct(ranked: Sequence[_Place]) -> list[_Place]:
    """The query may have matched one place at two sizes."""
    taken: dict[int, set[int]] = defaultdict(set)
    kept = []
    for place in ranked:
        _, page, start, end = place.found
        if taken[page].isdisjoint(range(start, end)):
            taken[page].update(range(start, end))
            kept.append(place)
    return kept
