"""A standing typed query, asked of each new reading of a page."""

from collections.abc import Sequence

from inkd.ink import Stroke, bounds
from inkd.recognition import Reading
from inkd.search import typed
from inkd.search.index import threshold_of
from inkd.search.phrase import Phrase
from inkd.search.query import Hit, Query


class TypedWatch:
    """It wants whole words unless its text ends in `*`, or else it would fire on every longer word."""

    def __init__(self, query: Query) -> None:
        self._phrase = Phrase(query.text or "", prefixes=False)
        self._phrase.check_script()
        self._threshold = threshold_of(query)

    def hits(self, page: int, reading: Reading, strokes: Sequence[Stroke] = ()) -> list[Hit]:
        """All that the page has, in writing order. Without its `strokes`, boxes are those of whole words."""
        found = typed.hits_in(
            self._phrase,
            page,
            reading,
            lambda ids: bounds(strokes[i] for i in ids) if strokes else None,
            self._threshold,
        )
        return sorted(found, key=lambda hit: hit.strokes[0])
