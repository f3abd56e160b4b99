"""All that the owner has said about a page's strokes, or about its scan."""

import sqlite3
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from inkd.store.fixes import StoredFix, parted, renumbered
from inkd.store.transcriptions import Transcription


class Edits(NamedTuple):
    fixes: Sequence[StoredFix] = ()
    rejected: frozenset[int] = frozenset()
    """Strokes that are not to be obeyed as proofreading marks."""
    transcriptions: Sequence[Transcription] = ()
    """Of a scan, which has no strokes and so is never split or merged."""

    def transcription(self, author: str = "") -> Transcription | None:
        return next((each for each in self.transcriptions if each.author == author), None)

    def renumbered(self, new_ids: Mapping[int, int]) -> "Edits":
        rejected = frozenset(new_ids[n] for n in self.rejected if n in new_ids)
        return self._replace(fixes=renumbered(self.fixes, new_ids), rejected=rejected)

    def parted(self, at: int) -> tuple["Edits", "Edits"]:
        before, after = parted(self.fixes, at)
        return (
            Edits(before, frozenset(n for n in self.rejected if n < at)),
            Edits(after, frozenset(n - at for n in self.rejected if n >= at)),
        )

    def joined(self, other: "Edits") -> "Edits":
        return Edits([*self.fixes, *other.fixes], self.rejected | other.rejected)


def read_edits(database: sqlite3.Connection) -> dict[int, Edits]:
    """Of every page that has any."""
    fixes, rejected, typed = defaultdict(list), defaultdict(set), defaultdict(list)
    for page, *row in database.execute("SELECT * FROM fixes ORDER BY rowid"):
        fixes[page].append(StoredFix.from_row(*row))
    for page, stroke in database.execute("SELECT * FROM rejections"):
        rejected[page].add(stroke)
    for row in database.execute("SELECT * FROM transcriptions ORDER BY author"):
        typed[row[0]].append(Transcription.from_row(row))
    pages = {*fixes, *rejected, *typed}
    return {page: Edits(fixes[page], frozenset(rejected[page]), tuple(typed[page])) for page in pages}
