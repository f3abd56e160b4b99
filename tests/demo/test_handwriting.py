import string

import numpy as np
import pytest

from inkd.demo.handwriting import write_page, write_word
from inkd.ink import bounds


def wire(strokes):
    return [stroke.to_wire() for stroke in strokes]


def test_the_seed_decides_the_ink():
    assert wire(write_word("note", seed=1)) == wire(write_word("note", seed=1))
    assert wire(write_word("note", seed=1)) != wire(write_word("note", seed=2))


def test_every_character_has_a_shape_of_its_own():
    characters = string.ascii_letters + string.digits + ".,:!?'-+=/()"
    shapes = {str(wire(write_word(character, seed=0, wobble=0))) for character in characters}
    assert len(shapes) == len(characters)


def test_an_unknown_character_is_named():
    with pytest.raises(ValueError, match="é"):
        write_word("café", seed=0)


def test_size_is_the_x_height_above_the_baseline():
    box = bounds(write_word("xv", seed=0, at=(20, 50), size=4, wobble=0))
    assert (box.x0, box.y0, box.y1) == pytest.approx((20, 46, 50), abs=0.1)


def test_joined_letters_share_a_stroke_and_late_dots_come_last():
    body, *dots = write_word("mini", seed=0, joined=True)
    assert body.box.width > 8
    assert [dot.box.width < 0.5 for dot in dots] == [True, True]
    for late, order in ((False, [False, True, False]), (True, [False, False, True])):
        assert [len(stroke) < 5 for stroke in write_word("in", seed=0, late_accents=late)] == order


def test_a_page_wraps_and_accounts_for_every_stroke():
    page = write_page("one two three four\nfive", seed=0, at=(10, 20), width=40)
    assert [word.text for word in page.words] == ["one", "two", "three", "four", "five"]
    assert [number for word in page.words for number in word.strokes] == list(range(len(page.strokes)))
    assert bounds(page.strokes).x1 < 53
    assert (np.diff(np.concatenate([stroke.t for stroke in page.strokes])) > 0).all()
