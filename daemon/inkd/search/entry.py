"""What the index keeps of a page."""

from collections.abc import Sequence
from dataclasses import dataclass

from inkd.ink import Stroke
from inkd.recognition import Fix, Reading, read_page, with_texts
from inkd.search import auto
from inkd.search.kernel.binding import Symbols
from inkd.search.kernel.shape import Traced


@dataclass(frozen=True, eq=False)
class Entry:
    codes: Symbols
    ink: Traced
    reading: Reading


def index_page(
    strokes: Sequence[Stroke], previous: Reading | None = None, fixes: Sequence[Fix] = ()
) -> Entry:
    """Lines that are as they were in `previous` are not read again. `fixes` are the owner's, oldest first."""
    shapes = auto.encode(strokes)
    return Entry(shapes.codes, shapes.ink, with_texts(read_page(strokes, previous), fixes, strokes))
