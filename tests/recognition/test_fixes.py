import pytest

from inkd.demo.handwriting import write_page
from inkd.ink import Stroke
from inkd.recognition import Fix, Reading, read_page, with_texts
from inkd.recognition.lattice import Lattice

PAGE = write_page("send the invoice\nand then call", seed=1, late_accents=True)
SEND, THE, INVOICE, AND, THEN, CALL = (tuple(word.strokes) for word in PAGE.words)


@pytest.fixture(scope="module")
def reading():
    return read_page(PAGE.strokes)


def fixed(reading, *fixes):
    result = with_texts(reading, fixes, PAGE.strokes)
    assert sorted(i for line in result.lines for i in line.strokes) == list(range(len(PAGE.strokes)))
    return [line.text for line in result.lines]


def test_a_fix_changes_its_word_and_lattice_only(reading):
    first, second = with_texts(reading, [Fix(THE, "Zoë's")], PAGE.strokes).lines
    assert [(w.text, w.fixed) for w in first.words] == [("send", False), ("Zoë's", True), ("invoice", False)]
    assert first.lattice.word(1) == Lattice.of_text("Zoë's", THE)
    assert first.lattice.word(2) == reading.lines[0].lattice.word(2)
    assert first.key != reading.lines[0].key
    assert second == reading.lines[1]


def test_the_latest_fix_of_a_stroke_stands(reading):
    assert fixed(reading, Fix(SEND + THE, "Sandy"), Fix(THE, "an"))[0] == "send an invoice"


def test_a_fix_joins_words_even_across_lines(reading):
    assert fixed(reading, Fix(SEND + THE, "Sandy"))[0] == "Sandy invoice"
    assert fixed(reading, Fix(INVOICE + AND + THEN + CALL, "bill")) == ["send the bill"]


def test_the_rest_of_a_word_that_a_fix_cuts_is_read_anew(reading):
    joined = with_texts(reading, [Fix(SEND + THE, "sendthe")], PAGE.strokes)
    assert fixed(joined, Fix(THE, "an"))[0] == "send an invoice"


def test_a_dot_added_after_the_fix_joins_its_word(reading):
    assert fixed(reading, Fix(INVOICE[:-1], "bill"))[0] == "send the bill"


def test_an_empty_fix_takes_the_text_away(reading):
    assert fixed(reading, Fix(THE, " "))[0] == "send invoice"


def test_a_fix_outlives_its_ink_being_taken_for_a_drawing(reading):
    kinds = ["text" if i < AND[0] else "drawing" for i in range(len(PAGE.strokes))]
    result = with_texts(Reading(kinds, reading.lines[:1], ""), [Fix(THEN, "Thea")], PAGE.strokes)
    assert [line.text for line in result.lines] == ["send the invoice", "Thea"]
    assert {result.kinds[i] for i in THEN} == {"text"}


def test_a_fix_survives_more_ink_and_can_be_withdrawn(reading):
    fixes = [Fix(THE, "an")]
    strokes = [*PAGE.strokes, Stroke.of([20, 90, 90, 20], [90, 90, 160, 160])]
    again = read_page(strokes, with_texts(reading, fixes, PAGE.strokes))
    assert again.lines[0].text == "send the invoice"
    assert with_texts(again, fixes, strokes).lines[0].text == "send an invoice"


def test_strokes_that_the_page_lacks_are_ignored(reading):
    assert with_texts(reading, [Fix([-1, 9999], "ghost"), Fix([], "none")], PAGE.strokes) == reading
