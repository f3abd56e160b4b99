"""All that the owner has said about a page's strokes."""

import sqlite3
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from inkd.store.fixes import StoredFix, parted, renumbered


class Edits(NamedTuple):
    fixes: Sequence[StoredFix] = ()
    rejected: frozenset[int] = frozenset()
    """Strokes that are not to be obeyed as proofreading marks."""

    def renumbered(self, new_ids: Mapping[int, int]) -> "Edits":
        rejected = frozenset(new_ids[n] for n in self.rejected if n in new_ids)
        return Edits(renumbered(self.fixes, new_ids), rejected)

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
    fixes, rejected = defaultdict(list), defaultdict(set)
    for page, *row in database.execute("SELECT * FROM fixes ORDER BY rowid"):
        fixes[page].append(StoredFix.from_row(*row))
    for page, stroke in database.execute("SELECT * FROM rejections"):
        rejected[page].add(stroke)
    return {page: Edits(fixes[page], frozenset(rejected[page])) for page in {*fixes, *rejected}}
