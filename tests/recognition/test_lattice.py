import numpy as np
import pytest

from inkd.recognition.alphabet import ALPHABET
from inkd.recognition.folding import fold
from inkd.recognition.lattice import Lattice, Limits, pack, unpack
from inkd.recognition.slots import SYMBOLS, slots_of
from tests.search.misread import Page, frames_of, glyphs_of


def letters(seen, read, **limits):
    lattice = Lattice.of(frames_of(glyphs_of(seen), [(0, 1)]), [0], [(read, [0])], Limits(**limits))
    return ["".join(symbol for symbol, _ in slot).replace("\0", "_") for slot in lattice.slots]


def test_a_slot_is_pruned_by_rank_and_by_score():
    assert letters("[abcd]", "a") == ["abcd"]
    assert letters("[abcd]", "a", rank=2) == ["ab"]
    assert letters("[abcd]", "a", score=0.05) == ["abc"]


def test_cases_share_an_arc():
    assert letters("[aBb]", "b") == ["ba"]


def test_the_best_reading_is_always_a_path():
    assert [set(slot) for slot in letters("ct", "cat")] == [{"c"}, {"a", "_"}, {"t"}]


def test_a_letter_spread_over_frames_fills_one_slot_and_a_double_letter_two():
    seen = np.full((6, len(ALPHABET)), 1e-9)
    seen[:, ALPHABET.index("l")] += [0.5, 0.6, 0, 1, 1, 0]
    seen[:, 0] += 1 - seen[:, ALPHABET.index("l")].clip(0, 1)
    slots, _ = slots_of(np.log(seen))
    assert slots[:, SYMBOLS.index("l")] == pytest.approx([0.8, 1], abs=0.01)


def test_a_line_in_which_nothing_was_seen_still_has_its_strokes():
    assert Lattice.of(frames_of(["_"], [(0, 1)]), [5], [("a", [5])]).strokes(0, 1) == [5]


def test_a_lattice_survives_storage_and_being_taken_apart():
    lattice = Page("one t[wv]o, three").reading.lines[0].lattice
    assert Lattice.from_bytes(lattice.to_bytes()) == lattice
    assert Lattice.joined([lattice.word(number) for number in range(3)]) == lattice
    slots = [[("a", 0), ("𠮷", 127)], [("é", 3)]]
    assert list(unpack(pack(slots))) == slots


@pytest.mark.parametrize(
    ("text", "folded"),
    [("Œuvre’s", "oeuvre-s"), ("İŁẞ", "ilss"), ("ﬁ\u00adn\u00a0２", "fin 2"), ("e\u0301", "e"), ("が", "が")],
)
def test_folding(text, folded):
    assert fold(text) == folded
