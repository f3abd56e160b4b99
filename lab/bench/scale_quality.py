"""What searches find in a library of lab.bench.library, whose pages repeat their words many times over."""

import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import accumulate, pairwise
from math import inf
from pathlib import Path
from statistics import fmean
from unittest.mock import patch

from inkd.search import Hit, Index, Query
from inkd.store import INDEX, Store
from lab.bench import library
from lab.bench.library import Word
from lab.notebooks import Notebook

_TOP = 10
_RARE = 3
_QUERIES: dict[str, Callable[[Word], Query]] = {
    "ink": lambda word: Query(word.strokes),
    "typed": lambda word: Query(text=word.text),
}


class Labels:
    def __init__(self, data: Path | None, size: int) -> None:
        self.size, self._sources = size, library.originals(data)
        self._notebook = Notebook()
        for page in self._sources:
            spans = pairwise(accumulate((len(word.strokes) for word in page), initial=0))
            words = [(word.text, range(*span), False) for word, span in zip(page, spans, strict=True)]
            self._notebook.add(library.ink_of(page), words)

    def is_right(self, hit: Hit, text: str) -> bool:
        """A longer word that holds the text counts too."""
        word = self._notebook.word_of(replace(hit, page=(hit.page - 1) % len(self._sources)))
        return word is not None and text.casefold() in word.text.casefold()

    def rare_cases(self) -> Iterator[tuple[Word, set[int], set[int]]]:
        """A word, a few pages where it was written another time, and those with all that lack it."""
        places: dict[str, dict[int, Word]] = defaultdict(dict)
        for each in self._notebook.words:
            if each.bare.isalpha() and len(each.bare) >= 4:
                places[each.bare][each.page] = Word(each.bare, self._notebook.ink(each))
        twice = [list(each.items())[:2] for each in places.values() if len(each) > 1]
        for (_, word), (other, _) in random.Random(0).sample(twice, len(twice)):
            holders = {w.page for w in self._notebook.words if word.text.casefold() in w.text.casefold()}
            wanted = set(range(other + 1, self.size + 1, len(self._sources))[:_RARE])
            lacking = {
                page for page in range(1, self.size + 1) if (page - 1) % len(self._sources) not in holders
            }
            if wanted:
                yield word, wanted, wanted | lacking


def quality_rows(folder: Path, labels: Labels, words: Sequence[Word]) -> dict[str, str]:
    """In this process, for the socket can neither leave out single pages nor switch off a pre-filter."""
    shares: dict[str, list[float]] = defaultdict(list)
    rare = [case for case, _ in zip(labels.rare_cases(), words, strict=False)]
    with closing(Store(folder)) as store, closing(Index(folder / INDEX, store.strokes)) as index:
        for name, query_of in _QUERIES.items():
            for word in words:
                hits = index.search(query_of(word), None, _TOP)
                shares[f"{name}: precision of the top ten"] += [labels.is_right(h, word.text) for h in hits]
                shares[f"{name}: top ten of a full scan kept"] += _kept(index, query_of(word), None, hits)
            for word, wanted, pages in rare:
                hits = index.search(query_of(word), pages, _TOP)
                right = [labels.is_right(hit, word.text) for hit in hits]
                found = {hit.page for hit, good in zip(hits, right, strict=True) if good}
                shares[f"{name}, rare word: first hit is right"].append(any(right[:1]))
                shares[f"{name}, rare word: recall in the top ten"].append(len(found & wanted) / len(wanted))
                shares[f"{name}, rare word: precision of the top ten"] += right
                shares[f"{name}, rare word: top ten of a full scan kept"] += _kept(
                    index, query_of(word), pages, hits
                )
    return {row: f"{fmean(values):.3f}" for row, values in shares.items() if values}


def _kept(index: Index, query: Query, pages: set[int] | None, hits: Sequence[Hit]) -> list[bool]:
    with (
        patch("inkd.search.kernel.lattice._FEWEST_SPANS_TO_BOUND", inf),
        patch("inkd.search.auto._FEWEST_CODES_TO_SIFT", inf),
    ):
        full = index.search(query, pages, _TOP)
    places = [(hit.page, hit.strokes) for hit in hits]
    return [(hit.page, hit.strokes) in places for hit in full]
