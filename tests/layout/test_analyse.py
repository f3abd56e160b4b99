import cmath
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkd.demo.handwriting import write_page, write_word
from inkd.ink import Stroke, bounds
from inkd.layout import Layout, analyse

NOTE = "the invoice is due on friday\nring the printer about it\nbring milk and bread home"
LIST = "milk\nbread\ntea\nonions\nrice"


def mapped(strokes, move):
    return [Stroke.of(path.real, path.imag) for path in (move(s.x + 1j * s.y) for s in strokes)]


def ruled(*corners):
    path = np.interp(np.linspace(0, len(corners) - 1, 20 * len(corners)), range(len(corners)), corners)
    return Stroke.of(path.real, path.imag)


def frame_around(strokes, margin):
    x0, y0, x1, y1 = bounds(strokes).grown(margin)
    return ruled(x0 + y0 * 1j, x0 + y1 * 1j, x1 + y1 * 1j, x1 + y0 * 1j, x0 + y0 * 1j)


def text_of(layout, *pages):
    """The lines as text, with ? for a word whose strokes are not those of a written word."""
    names, offset = {}, 0
    for page in pages:
        names |= {tuple(offset + i for i in word.strokes): word.text for word in page.words}
        offset += len(page.strokes)
    return "\n".join(" ".join(names.get(word, "?") for word in line.words) for line in layout.lines)


@pytest.mark.parametrize("text", [NOTE, LIST, "invoice"])
@pytest.mark.parametrize("joined", [False, True])
def test_lines_and_words_come_in_reading_order(text, joined):
    page = write_page(text, seed=1, joined=joined, late_accents=joined)
    assert text_of(analyse(page.strokes), page) == text


@pytest.mark.parametrize("degrees", [-20, 8, 90, 180, 270])
def test_a_turned_page_reads_the_same(degrees):
    page, turn = write_page(NOTE, seed=2), math.radians(degrees)
    layout = analyse(mapped(page.strokes, lambda path: path * cmath.exp(1j * turn)))
    assert text_of(layout, page) == NOTE
    assert all(math.cos(line.angle - turn) > 0.998 and not line.right_to_left for line in layout.lines)


@pytest.mark.parametrize(("scale", "shift"), [(0.2, 0), (40, 0), (1, 1e9 + 1e9j)])
def test_size_and_place_do_not_matter(scale, shift):
    page = write_page(NOTE, seed=3)
    assert text_of(analyse(mapped(page.strokes, lambda path: path * scale + shift)), page) == NOTE


def test_writing_from_the_right_is_not_taken_for_upside_down():
    page = write_page(NOTE, seed=4)
    layout = analyse(mapped(page.strokes, lambda path: -path.conj()))
    assert text_of(layout, page) == NOTE
    assert all(line.right_to_left and abs(line.angle) < 0.05 for line in layout.lines)


def test_columns_under_a_title_are_read_one_after_the_other():
    texts = [
        "a title that runs right across both of the columns",
        NOTE,
        "first on the right\nthen some more\nand the end",
    ]
    title, left, right = (
        write_page(text, seed=5, at=at, width=400)
        for text, at in zip(texts, [(15, 10), (15, 25), (125, 25)], strict=True)
    )
    layout = analyse(right.strokes + left.strokes + title.strokes)
    assert text_of(layout, right, left, title) == "\n".join(texts)


def test_a_table_filled_in_row_by_row_is_read_so():
    names = ["apples", "three", "bread", "seven", "onions", "twelve"]
    cells = [
        write_page(name, seed=n, at=(15 + 90 * (n % 2), 25 + 12 * (n // 2))) for n, name in enumerate(names)
    ]
    assert text_of(analyse([s for cell in cells for s in cell.strokes]), *cells).split() == names


def test_a_note_up_the_margin_has_its_own_angle():
    page, note = write_page(NOTE, seed=6, at=(30, 25)), write_page("ask about the deposit", seed=6, at=(0, 0))
    layout = analyse(page.strokes + mapped(note.strokes, lambda path: path * -1j + 15 + 90j))
    angles = dict(
        zip(text_of(layout, page, note).splitlines(), (line.angle for line in layout.lines), strict=True)
    )
    assert angles == pytest.approx(
        {"ask about the deposit": -math.pi / 2} | dict.fromkeys(NOTE.splitlines(), 0), abs=0.05
    )


def test_dots_added_after_the_whole_page_go_to_their_words():
    page = write_page(NOTE, seed=7)
    is_dot = [max(s.box.width, s.box.height) < 1 for s in page.strokes]
    order = np.argsort(is_dot, kind="stable")
    layout = analyse([page.strokes[i] for i in order])
    assert sum(is_dot) >= 8
    assert [sorted(order[list(w)]) for line in layout.lines for w in line.words] == [
        list(w.strokes) for w in page.words
    ]


def test_writing_on_leaves_finished_lines_as_they_were():
    page = write_page(NOTE, seed=8)
    finished = analyse(page.strokes).lines[:2]
    for count in range(finished[-1].strokes[-1] + 1, len(page.strokes)):
        assert analyse(page.strokes[:count]).lines[:2] == finished


@pytest.fixture
def flowchart():
    first, second = write_word("start", seed=1, at=(20, 20)), write_word("finish", seed=2, at=(20, 55))
    arrow = [ruled(28 + 24j, 28.3 + 45j), ruled(26 + 42j, 28.3 + 45j, 30.5 + 42j)]
    parts = [[frame_around(first, 4)], first, arrow, [frame_around(second, 4)], second]
    kinds = ["text" if part in (first, second) else "drawing" for part in parts for _ in part]
    return [stroke for part in parts for stroke in part], kinds


def test_labels_are_text_and_their_boxes_and_arrows_are_not(flowchart):
    strokes, kinds = flowchart
    layout = analyse(strokes)
    assert layout.kinds == kinds
    assert [len(line.words) for line in layout.lines] == [1, 1]


def test_without_the_classifier_everything_is_text(flowchart):
    assert set(analyse(flowchart[0], classify=False).kinds) == {"text"}


def test_an_underline_and_a_far_speck_are_in_no_line():
    page = write_page(NOTE, seed=9)
    layout = analyse([*page.strokes, ruled(14 + 27j, 70 + 27.3j), Stroke.of([190], [280])])
    assert layout.kinds[-2:] == ["drawing", "drawing"]
    assert text_of(layout, page) == NOTE


def test_a_wild_point_inside_a_stroke_is_ignored():
    page = write_page(NOTE, seed=10)
    strokes = list(page.strokes)
    longest = np.argmax([len(stroke) for stroke in strokes])
    x, y = strokes[longest].x.copy(), strokes[longest].y.copy()
    x[6], y[6] = 200, 290
    strokes[longest] = Stroke.of(x, y)
    assert text_of(analyse(strokes), page) == NOTE


def test_stippling_is_drawing():
    assert analyse([Stroke.of([n % 20], [n // 20]) for n in range(300)]) == Layout(["drawing"] * 300, [])


coordinates = st.one_of(st.integers(0, 3), st.floats(-300, 300), st.floats(-1e10, 1e10))
scribbles = st.lists(st.tuples(coordinates, coordinates), min_size=1, max_size=15).map(
    lambda p: Stroke.of(*zip(*p, strict=True))
)


@pytest.mark.filterwarnings("error")
@given(st.lists(scribbles, max_size=12), st.booleans())
def test_every_text_stroke_of_any_ink_is_in_exactly_one_word(strokes, classify):
    layout = analyse(strokes, classify=classify)
    assert len(layout.kinds) == len(strokes)
    text = [n for n, kind in enumerate(layout.kinds) if kind == "text"]
    assert sorted(stroke for line in layout.lines for stroke in line.strokes) == text
    for line in layout.lines:
        assert all(line.words) and math.isfinite(line.angle)
        assert tuple(sorted(stroke for word in line.words for stroke in word)) == line.strokes
