"""What the workers are asked to do."""

from collections.abc import Mapping, Sequence
from itertools import starmap

from inkd.ink import Stroke
from inkd.recognition import Fix, Reading, read_page, with_texts
from inkd.search import Entry, Hit, Query, TypedWatch, index_page
from inkd.store import StoredFix


def index(strokes: Sequence[Stroke], previous: Reading | None, fixes: Sequence[StoredFix]) -> Entry:
    return index_page(strokes, previous, list(starmap(Fix, fixes)))


def watch(
    page: int,
    strokes: Sequence[Stroke],
    previous: Reading | None,
    fixes: Sequence[StoredFix],
    queries: Mapping[int, Query],
) -> tuple[Reading, list[tuple[int, Hit]]]:
    """The page's reading, and every hit in it with its watch."""
    reading = with_texts(read_page(strokes, previous), list(starmap(Fix, fixes)), strokes)
    watches = {number: TypedWatch(query) for number, query in queries.items()}
    return reading, [(n, hit) for n, each in watches.items() for hit in each.hits(page, reading, strokes)]


def load_models() -> None:
    """By reading a few zigzags, so that the first real word does not wait."""
    read_page([Stroke.of([x, x + 1, x + 2, x + 3], [3, 0, 3, 0]) for x in range(0, 16, 4)])
