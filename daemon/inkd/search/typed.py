"""Typed search: from a phrase to hits, through the lattices of the pages' readings."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice

import numpy as np

from inkd.ink import Box, union
from inkd.recognition import Reading, ReadLine
from inkd.search.kernel.lattice import lattice_scan
from inkd.search.kernel.shape import Place, Traced
from inkd.search.page_lattice import PageLattice
from inkd.search.phrase import Phrase
from inkd.search.query import Hit
from inkd.search.shelf import Found, Shelf

BoxOf = Callable[[Collection[int]], Box | None]
"""Gives the box of some strokes, for a hit on part of a word."""


def candidates(
    phrase: Phrase, lattices: Shelf, pages: Collection[int] | None, count: int, threshold: float
) -> list[Found]:
    max_cost = phrase.max_cost(threshold)
    scans = (partial(lattice_scan, spelling, max_cost=max_cost, limit=count) for spelling in phrase.spellings)
    return sorted(match for scan in scans for match in lattices.scan(pages, scan, count))


def search(
    phrase: Phrase,
    lattices: Shelf,
    read: Callable[[int], tuple[PageLattice, Traced]],
    pages: Collection[int] | None,
    limit: int,
    threshold: float,
) -> list[Hit]:
    """The shelf only chooses pages. Each is searched again as it is now, for it may have changed since."""
    count = limit + limit // 4
    while True:
        found = candidates(phrase, lattices, pages, count, threshold)
        least = max(threshold, phrase.score(found[-1].cost)) if found else threshold
        hits: list[Hit] = []
        for page, matches in Counter(match.page for match in found).items():
            lattice, ink = read(page)
            hits += islice(_hits_in(phrase, page, lattice, partial(_traced_box, ink), least), matches)
        if len(hits) >= limit or len(found) < count:
            return sorted(hits, key=lambda hit: (-hit.score, hit.page))[:limit]
        count *= 2  # Some matches shared their strokes.


def hits_in(phrase: Phrase, page: int, reading: Reading, box_of: BoxOf, threshold: float) -> Iterator[Hit]:
    """Best first, and no two with a stroke in common."""
    return _hits_in(phrase, page, PageLattice(reading.lines), box_of, threshold)


def _hits_in(
    phrase: Phrase, page: int, lattice: PageLattice, box_of: BoxOf, threshold: float
) -> Iterator[Hit]:
    taken: set[int] = set()
    for score, strokes, lines in _places(phrase, lattice, threshold):
        if strokes and taken.isdisjoint(strokes):
            taken.update(strokes)
            yield Hit(page, strokes, _box(lines, box_of, strokes), score, context(lines, strokes))


def _places(
    phrase: Phrase, lattice: PageLattice, threshold: float
) -> Iterator[tuple[float, list[int], Sequence[ReadLine]]]:
    """The score, strokes and lines of each match, best first."""
    size, found = len(lattice.arcs), []
    for spelling in phrase.spellings:
        matches = lattice_scan(spelling, lattice.arcs, [(0, size)], phrase.max_cost(threshold), size)
        found += np.column_stack([matches.cost, matches.start, matches.end]).tolist()
    for cost, start, end in sorted(found):
        if (score := phrase.score(cost)) >= threshold:
            yield score, lattice.strokes(start, end, phrase.last), lattice.lines(start, end)


def context(lines: Iterable[ReadLine], strokes: Iterable[int]) -> str:
    """The text of the lines that hold any of the strokes."""
    ids = set(strokes)
    touched = (line for line in lines if any(not ids.isdisjoint(word.strokes) for word in line.words))
    return " ".join(line.text for line in touched if line.text)


def _box(lines: Iterable[ReadLine], box_of: BoxOf, strokes: Iterable[int]) -> Box:
    ids = set(strokes)
    words = [word for line in lines for word in line.words if not ids.isdisjoint(word.strokes)]
    return union(
        word.box if ids.issuperset(word.strokes) else box_of(ids.intersection(word.strokes)) or word.box
        for word in words
    )


def _traced_box(ink: Traced, strokes: Collection[int]) -> Box | None:
    """Stray dots have no traces."""
    rows = np.flatnonzero(np.isin(ink.traces["stroke"], list(strokes))).tolist()
    return union(ink.box(Place(0, row, row + 1)) for row in rows) if rows else None
