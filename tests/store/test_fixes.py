import sqlite3
from contextlib import closing

import pytest

from inkd.ink import Stroke
from inkd.store import Edits, PageInfo, Store, StoredFix
from inkd.store.fixes import parted

FIXES = [StoredFix((0, 1), "kept"), StoredFix((2, 3), "lost"), StoredFix((4, 5), "moved")]


@pytest.mark.parametrize(
    ("harm", "left"),
    [
        ("UPDATE ink SET checksum = 0 WHERE first = 2", [FIXES[0], StoredFix((2, 3), "moved")]),
        ("UPDATE fixes SET strokes = x'c1' WHERE text = 'lost'", [FIXES[0], FIXES[2]]),
        ("DELETE FROM pages", FIXES),
    ],
)
def test_after_a_recovery_edits_name_the_same_ink(tmp_path, harm, left):
    with closing(Store(tmp_path)) as store, store.transaction() as t:
        t.put_page(PageInfo(1, "notes", strokes=6), 0)
        for first in (0, 2, 4):
            t.put_ink(1, first, [Stroke.of([first], [y]) for y in (0, 1)])
        t.put_edits(1, Edits(FIXES, frozenset({5})))
    with closing(sqlite3.connect(tmp_path / "inkd.db")) as database:
        database.executescript(harm)
    with closing(Store(tmp_path)) as store:
        assert store.recovery
        assert store.edits() == {1: Edits(left, {left[-1].strokes[-1]})}


def test_a_word_that_is_split_keeps_its_text_with_most_of_its_strokes():
    assert parted([StoredFix((1, 2, 3), "a"), StoredFix((0, 4), "b")], 2) == (
        [StoredFix((0,), "b")],
        [StoredFix((0, 1), "a")],
    )
