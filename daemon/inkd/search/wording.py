"""What a query's ink says, and where other ink may say the same."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from functools import partial
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from inkd.ink import Stroke
from inkd.recognition import read_ink
from inkd.recognition.cjk_line import cjk_alternatives, may_be_cjk
from inkd.recognition.folding import PUNCTUATION, fold
from inkd.recognition.lattice import COST_PER_NAT
from inkd.scripts import is_unspaced
from inkd.search.kernel import MAX_COST
from inkd.search.kernel.lattice import Spelling, lattice_scan
from inkd.search.page_lattice import PageLattice
from inkd.search.phrase import Phrase
from inkd.search.query import QueryError
from inkd.search.scoring import CJK, LATIN
from inkd.search.shelf import Shelf

_ALTERNATIVES = 4
_RUNNER_UP_COST = 1.5
_MOST_COST_A_LETTER = 3.0
_FEWEST_LETTERS = 3
"""Many a sketch reads as a letter or two."""
_LETTERS_PER_CHARACTER = 3


class Match(NamedTuple):
    cost: float
    """In nats: 0 where the ink can say nothing but the query's best reading."""
    strokes: Sequence[int]


def bare(text: str) -> str:
    return fold(text).strip(" " + PUNCTUATION)


def doubt(log_ratio: float) -> float:
    """What a reading costs for being so many nats less likely than the best."""
    return _RUNNER_UP_COST * log_ratio


class Wording:
    """The likeliest readings of a query. It is false if the ink is not legible as a word."""

    def __init__(self, alternatives: Iterable[tuple[str, float]]) -> None:
        shares: dict[str, float] = defaultdict(float)
        for text, share in alternatives:
            shares[bare(text)] += share
        texts = sorted(filter(shares.get, shares), key=shares.__getitem__, reverse=True)[:_ALTERNATIVES]
        best = texts[0] if texts else ""
        self.letters = sum(_LETTERS_PER_CHARACTER if is_unspaced(c) else c.isalnum() for c in best)
        self.is_cjk = any(map(is_unspaced, best))
        self.trust = CJK if self.is_cjk else LATIN
        self.costs: dict[str, float] = {}
        """Of each reading, rising."""
        self._spellings: list[tuple[Spelling, float]] = []
        for text in texts if self.letters >= _FEWEST_LETTERS else []:
            with suppress(QueryError):  # It is too long, or only punctuation.
                spellings = Phrase(text, prefixes=False).spellings
                self.costs[text] = cost = doubt(math.log(shares[texts[0]] / shares[text]))
                self._spellings += [(spelling, cost) for spelling in spellings]

    @classmethod
    def of(cls, ink: Sequence[Stroke]) -> "Wording":
        latin = read_ink(ink)
        cjk = cjk_alternatives(ink, bool(latin.text)) if may_be_cjk(ink, latin.confidence) else []
        return cls(cjk or latin.alternatives)

    def __bool__(self) -> bool:
        return bool(self._spellings)

    @property
    def is_latin(self) -> bool:
        return bool(self) and not self.is_cjk

    def best_pages(
        self, lattices: Shelf, pages: Collection[int] | None, count: int
    ) -> tuple[set[int], float]:
        """The pages of the `count` cheapest matches, and a cost that none of those exceeds."""
        costs: dict[tuple[int, int], float] = {}
        ceiling = _MOST_COST_A_LETTER * self.letters
        for spelling, extra in self._spellings:
            if extra > ceiling:
                break
            scan = partial(lattice_scan, spelling, max_cost=_units(ceiling - extra), limit=count)
            for found in lattices.scan(pages, scan, count):
                place, cost = (found.page, found.start), found.cost / COST_PER_NAT + extra
                costs[place] = min(cost, costs.get(place, cost))
            if len(costs) >= count:
                ceiling = sorted(costs.values())[count - 1]
        return {page for page, _ in sorted(costs, key=costs.__getitem__)[:count]}, ceiling

    def matches(self, lattices: Sequence[PageLattice], ceiling: float) -> list[list[Match]]:
        """For each page, those that cost no more than `ceiling`. They may overlap."""
        arcs = np.concatenate([np.empty(0, np.uint8), *(lattice.arcs for lattice in lattices)])
        spans = list(pairwise(accumulate((len(lattice.arcs) for lattice in lattices), initial=0)))
        costs: list[dict[tuple[int, ...], float]] = [{} for _ in lattices]
        for spelling, extra in self._spellings:
            if extra > ceiling:
                break
            found = lattice_scan(spelling, arcs, spans, _units(ceiling - extra), len(arcs))
            for at, units, start, end in np.column_stack(
                [found.span, found.cost, found.start, found.end]
            ).tolist():
                strokes = tuple(lattices[at].strokes(start, end, spelling.steps[-2].symbol))
                cost = units / COST_PER_NAT + extra
                costs[at][strokes] = min(cost, costs[at].get(strokes, cost))
        return [[Match(cost, strokes) for strokes, cost in page.items() if strokes] for page in costs]


def _units(nats: float) -> int:
    return min(round(COST_PER_NAT * nats), MAX_COST)
