import json

import numpy as np
import pytest

from inkd.demo.marks import draw
from inkd.ink import Box, Stroke
from inkd.proofing.shapes import Symbol, apex, crossing, fuzzy, halves, rank, upright
from inkd.proofing.shapes.trace import levelled, normalised
from lab.marks import synthetic
from tests.support.needs import real_data

RULED = {
    Symbol.CARET_UP: [4j, 2, 4 + 4j],
    Symbol.CARET_UP_START: [2j, 1, 4 + 6j],
    Symbol.CARET_UP_END: [6j, 3, 4 + 2j],
    Symbol.CARET_DOWN: [0, 2 + 4j, 4],
    Symbol.CARET_DOWN_START: [4j, 1 + 6j, 4],
    Symbol.CARET_DOWN_END: [0, 3 + 6j, 4 + 4j],
    Symbol.INSERT_SPACE_FALLING: [0, 2, 2 + 5j, 4 + 5j],
    Symbol.INSERT_SPACE_RISING: [5j, 2 + 5j, 2, 4],
    Symbol.DELETE_SPACE: [0, 3j, 5 + 3j, 5],
    Symbol.TRANSPOSE_OVER: [4j, 0, 4, 4 + 4j, 8 + 4j, 8],
    Symbol.TRANSPOSE_UNDER: [0, 4j, 4 + 4j, 4, 8, 8 + 4j],
    Symbol.CIRCLE: np.exp(1j * np.linspace(0, 6.3, 30)),
}
UNLIFTED_X = [0, 4 + 4j, 4, 4j]


def through(corners, angle=0.0):
    points = np.array(corners, complex) * np.exp(1j * angle)
    return Stroke.of(points.real, points.imag)


def best(stroke, angle=0.0):
    return rank(stroke, angle)[0][0]


@pytest.mark.parametrize(("symbol", "corners"), [*RULED.items(), (Symbol.DELETE, UNLIFTED_X)])
def test_a_ruled_mark_is_known_from_either_end_and_on_a_skewed_line(symbol, corners):
    assert best(through(corners)) is symbol
    assert best(through(corners[::-1])) is symbol
    assert best(through(corners, 0.9), 0.9) is symbol


@pytest.mark.parametrize("symbol", RULED)
def test_min_max_finds_the_rule_for_a_ruled_mark(symbol):
    grades = fuzzy.memberships(fuzzy.features(normalised(levelled(through(RULED[symbol])))))
    assert symbol in fuzzy.min_max(grades)[0][0]


def test_98_in_100_careless_marks_are_recognised():
    assert (
        np.mean([best(through(points)) is symbol for points, symbol in synthetic.marks(40, seed=7)]) >= 0.98
    )


def test_a_dot_is_no_mark():
    assert rank(through([1, 1, 1]))[0] == (Symbol.NONE, 1)


def test_a_caret_retraced_from_its_tip_still_points_there():
    caret = through([2, 4j, 2.1, 4 + 4j], 0.3)
    assert best(caret, 0.3) is Symbol.CARET_UP
    assert complex(*apex(caret, 0.3)) == pytest.approx(2 * np.exp(0.3j), abs=0.15)
    assert apex(through(RULED[Symbol.CARET_DOWN_END])) == (3, 6)


def test_only_a_loop_has_a_crossing():
    assert crossing(through(UNLIFTED_X)) == pytest.approx((2, 2))
    assert crossing(through(RULED[Symbol.CARET_UP])) is None


def test_a_transposition_parts_at_its_upright():
    mark = through([9, 9 + 4j, 3 + 4j, 3, 0, 4j])
    left, right = halves(mark)
    assert upright(mark) == pytest.approx((3, 2), abs=0.4)
    assert (left.box.x0, left.box.x1, right.box.x0, right.box.x1) == pytest.approx((0, 3, 3, 9))


def test_a_drawn_mark_fills_its_box():
    box = Box(10, 20, 22, 25)
    for symbol in synthetic.MARKS:
        assert draw(symbol, box).box == pytest.approx(box, abs=0.5)


@pytest.mark.parametrize(
    ("name", "symbol"),
    [
        ("helloInsert", Symbol.BAR),
        ("helloOneStrokeSurrounded", Symbol.CIRCLE),
        ("helloStrike", Symbol.STRIKE),
        ("threeScratchOut", Symbol.SCRATCH_OUT),
    ],
)
def test_a_real_mark_is_told_from_the_writing_under_it(name, symbol):
    strokes = json.loads(real_data(f"formats/marks/{name}.json").read_text())
    ranked = [best(through([complex(p["x"], p["y"]) for p in stroke["pointers"]])) for stroke in strokes]
    assert ranked == [Symbol.NONE, symbol]
