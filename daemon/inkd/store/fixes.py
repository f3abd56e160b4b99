"""The owner's corrections of what was read. They name strokes by id, so they follow when ids change."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import msgpack


class StoredFix(NamedTuple):
    """These strokes say this. No two fixes of a page share a stroke."""

    strokes: tuple[int, ...]
    text: str

    @classmethod
    def from_row(cls, strokes: bytes, text: str) -> "StoredFix":
        ids = tuple(msgpack.unpackb(strokes))
        if not ids or not all(type(number) is int and number >= 0 for number in ids):
            raise ValueError("these are not the ids of strokes")
        return cls(ids, text)


def renumbered(fixes: Iterable[StoredFix], new_ids: Mapping[int, int]) -> list[StoredFix]:
    """Each fix with those of its strokes that have a new id, if any has."""
    moved = (StoredFix(tuple(new_ids[n] for n in fix.strokes if n in new_ids), fix.text) for fix in fixes)
    return [fix for fix in moved if fix.strokes]


def parted(fixes: Iterable[StoredFix], at: int) -> tuple[list[StoredFix], list[StoredFix]]:
    """For the two sides of a split. The text of a word that is cut goes with most of its strokes."""
    before, after = [], []
    for strokes, text in fixes:
        head, tail = tuple(n for n in strokes if n < at), tuple(n - at for n in strokes if n >= at)
        if len(head) >= len(tail):
            before.append(StoredFix(head, text))
        else:
            after.append(StoredFix(tail, text))
    return before, after
