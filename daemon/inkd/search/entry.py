"""What the index keeps of a page."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from inkd import proofing
from inkd.ink import Stroke
from inkd.recognition import Fix, Reading, ReadLine, Word
from inkd.recognition.lattice import Lattice
from inkd.search import auto
from inkd.search.kernel.binding import Symbols
from inkd.search.kernel.shape import Traced
from inkd.search.query import NOWHERE
from inkd.search.view import View


class Wishes(NamedTuple):
    """What the owner has said about a page."""

    fixes: Sequence[Fix] = ()
    """Oldest first."""
    rejected: Collection[int] = ()
    marks: bool = True
    typed: str = ""
    """A note's text. Its words count as fixed ones, with stroke ids after those of the ink."""
    script: str = "auto"
    """One of `inkd.scripts.SCRIPTS`."""

    def view(self, page: Sequence[Stroke]) -> View:
        return View.corrected(page, self.rejected) if self.marks else View()


@dataclass(frozen=True, eq=False)
class Entry:
    codes: Symbols
    ink: Traced
    reading: Reading
    view: View = field(default_factory=View)
    original: "Entry | None" = None
    """The page before its corrections, if it has any."""

    @property
    def version(self) -> str:
        return entry_version(self.reading.version)


def entry_version(reading_version: str) -> str:
    return f"{reading_version}/{proofing.VERSION}"


def original_key(page: int) -> int:
    """The index keeps a page's `original` like a page of its own, under this negative number."""
    return ~page


def index_page(
    strokes: Sequence[Stroke], previous: Reading | None = None, wishes: Wishes | None = None
) -> Entry:
    """Lines that are as they were in `previous` are not read again."""
    wishes = wishes or Wishes()

    def entry_of(view: View, known: Reading | None) -> Entry:
        shapes = auto.encode(view.strokes(strokes))
        return Entry(shapes.codes, shapes.ink, view.read(strokes, known, wishes.fixes, wishes.script), view)

    entry = entry_of(wishes.view(strokes), previous)
    if words := wishes.typed.split():
        lines = [*entry.reading.lines, _typed_line(words, len(strokes))]
        entry = replace(entry, reading=replace(entry.reading, lines=lines))
    if not entry.view.marks:
        return entry
    earlier = previous.lines if previous and previous.version == entry.reading.version else []
    known = replace(entry.reading, lines=[*earlier, *entry.reading.lines])
    return replace(entry, original=entry_of(entry.view.uncorrected(strokes), known))


def _typed_line(texts: Sequence[str], first_id: int) -> ReadLine:
    words = [Word(text, (n,), NOWHERE, True) for n, text in enumerate(texts, first_id)]
    return ReadLine(words, Lattice.joined([Lattice.of_text(word.text, word.strokes) for word in words]), 1.0)
