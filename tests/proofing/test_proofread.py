import json

import numpy as np
import pytest

from inkd.demo.corrections import EXAMPLES, Spot, mark_up, spot_on
from inkd.demo.handwriting import write_page, write_word
from inkd.formats import read_pages
from inkd.ink import Stroke, bounds
from inkd.layout import analyse
from inkd.proofing import proofread
from inkd.recognition import read_page
from tests.support.needs import real_data


def reads(strokes):
    view = [stroke for _, stroke in proofread(strokes).view]
    return " ".join(word.text for row in read_page(view).lines for word in row.words).lower()


def actions(strokes):
    return [correction.action for correction in proofread(strokes).corrections]


def turned(strokes, angle):
    paths = [(stroke.x + 1j * stroke.y) * np.exp(1j * angle) for stroke in strokes]
    return [Stroke.of(path.real, path.imag) for path in paths]


def line(*corners):
    return Stroke.of(*np.array(corners, float).T)


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.caption)
def test_every_mark_gives_the_text_that_was_meant(example):
    assert actions(example.written()) == [example.action]
    assert reads(example.written()).replace(" ", "") == example.after.replace(" ", "")


@pytest.mark.parametrize("angle", [-0.25, 0.2, 0.7])
def test_a_skewed_line_is_corrected_as_a_level_one(angle):
    for example in EXAMPLES:
        strokes = example.written()
        assert actions(turned(strokes, angle)) == [example.action], example.caption


def test_spaces_open_and_close():
    for example in (example for example in EXAMPLES if example.action.endswith("space")):
        view = [stroke for _, stroke in proofread(example.written()).view]
        assert len(analyse(view).lines[0].words) == len(example.after.split())


def test_a_half_finished_correction_leaves_the_page_alone():
    for example in (example for example in EXAMPLES if example.symbol.startswith(("caret", "circle"))):
        strokes = example.written()
        begun = strokes[: proofread(strokes).corrections[0].mark[0] + 1]
        assert proofread(begun).view == list(enumerate(begun))


@pytest.mark.parametrize("joined", [False, True])
def test_ordinary_writing_has_no_marks(joined):
    text = "minimum vex attitude that\ntwo little xxx vivid zoo\nuvula 47 letters statute"
    for seed in range(4):
        strokes = write_page(text, seed=seed, joined=joined, late_accents=seed % 2).strokes
        assert proofread(strokes).view == list(enumerate(strokes))


def test_an_underline_a_box_and_an_arrow_are_no_marks():
    page = write_page("we mean this word\nand not that one", seed=1)
    left, right, *_ = spot_on(page, 1)
    box = line((left - 1, 19), (right + 1, 19), (right + 1, 27), (left - 1, 27), (left - 1, 19))
    arrow = [line((left + 5, 8), (left + 5, 20)), line((left + 4, 18), (left + 5, 20), (left + 6, 18))]
    for added in [line((left, 26), (right, 26))], [box], arrow + write_word("no", seed=0, at=(left + 7, 16)):
        assert actions(page.strokes + added) == []


@pytest.mark.parametrize("action", ["strike", "scratch-out"])
@pytest.mark.parametrize("joined", [False, True])
def test_the_word_just_written_goes_with_its_dots(action, joined):
    page = write_page("a fine mini", seed=2, joined=joined)
    assert proofread(page.strokes + mark_up(action, spot_on(page, 2))).deleted == set(page.words[2].strokes)


@pytest.mark.parametrize("action", ["strike", "scratch-out", "delete", "insert", "transpose"])
def test_a_retraced_mark_is_one_correction(action):
    page = write_page("one more good line", seed=3)
    mark, *written = mark_up(action, spot_on(page, 1))
    (found,) = proofread([*page.strokes, mark, Stroke.of(mark.x + 0.2, mark.y + 0.2), *written]).corrections
    assert (found.action, len(found.mark), len(found.written)) == (action, 2, len(written))


def test_a_correction_can_be_corrected():
    page = write_page("a good reason here", seed=0)
    mark, *written = mark_up("replace", spot_on(page, 1), text="sane")
    box = bounds(written)
    again = mark_up("replace", Spot(box.x0, box.x1, 0, 0, box.y0, box.y1), text="new")
    assert reads([*page.strokes, mark, *written, *again]) == "a new reason here"


def test_marks_aim_at_the_paper_after_the_line_has_moved():
    page = write_page("a very warm old day", seed=0)
    marks = mark_up("strike", spot_on(page, 1)) + mark_up("replace", spot_on(page, 3), text="new")
    assert reads(page.strokes + marks) == "a warm new day"


def test_scratching_out_a_mark_takes_it_back():
    page = write_page("a note book here", seed=0)
    (mark,) = mark_up("delete-space", spot_on(page, 1))
    zigzag = line(
        *((x, (25.3, 28)[n % 2]) for n, x in enumerate(np.linspace(mark.box.x0 - 0.5, mark.box.x1 + 0.5, 12)))
    )
    assert proofread([*page.strokes, mark, zigzag]).view == list(enumerate(page.strokes))


def test_a_word_may_be_written_before_its_caret():
    page = write_page("we saw moon rise", seed=0)
    caret, *written = mark_up(
        "insert", spot := spot_on(page, 1), text="one", x=(spot.right + spot.next_left) / 2
    )
    assert reads([*page.strokes, *written, caret]) == "we saw one moon rise"


def test_words_pushed_past_the_margin_wrap():
    text = "we saw moon over the sea\nand then we all went home\nto have a cup of warm tea"
    page = write_page(text, seed=0)
    spot = spot_on(page, 1)
    strokes = page.strokes + mark_up("insert", spot, text="enormous", x=(spot.right + spot.next_left) / 2)
    assert bounds(stroke for _, stroke in proofread(strokes).view).x1 < bounds(page.strokes).x1 + 4
    assert reads(strokes) == " ".join(text.replace("saw", "saw enormous").split())


def test_a_rejected_correction_is_listed_but_not_made():
    strokes = EXAMPLES[0].written()
    proof = proofread(strokes, proofread(strokes).marks)
    assert [correction.rejected for correction in proof.corrections] == [True]
    assert proof.view == list(enumerate(strokes))


def test_dots_and_repeated_points_do_no_harm():
    for strokes in [], [line((1, 1))] * 3, [line((0, 0), (9, 0))] * 3:
        assert proofread(strokes).view == list(enumerate(strokes))


@pytest.mark.parametrize(("name", "order"), [("insert-b", [0, 3, 1]), ("insert-bg", [0, 3, 4, 1])])
def test_the_papers_examples(name, order):
    (page,) = read_pages(real_data(f"formats/anoto-xml/{name}.xml"))
    view = proofread(page.strokes).view
    assert [n for n, _ in view] == [n for n, _ in sorted(view, key=lambda item: item[1].box.x0)] == order
    # The recogniser takes the last letter of "abgc" for an e.
    assert reads(page.strokes)[:3] == {"insert-b": "abc", "insert-bg": "abg"}[name]


@pytest.mark.parametrize(
    ("name", "left"),
    [("helloStrike", 0), ("threeScratchOut", 0), ("helloInsert", 2), ("helloOneStrokeSurrounded", 2)],
)
def test_marks_by_real_people(name, left):
    records = json.loads(real_data(f"formats/marks/{name}.json").read_text())
    strokes = [line(*((p["x"] / 10, p["y"] / 10) for p in record["pointers"])) for record in records]
    assert len(proofread(strokes).view) == left
