"""The notation, with the examples of Williams's thesis."""

import re
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inkd.notation import NotationError, compare, palette, parse, preview, quote
from inkd.notation import to_unicode as unicode
from inkd.notation.writer import spell

seeded = settings(derandomize=True, max_examples=200, deadline=None, database=None)
COMMANDS = palette()
MARKS = [each["name"] for each in COMMANDS if each["encloses"]]
CHARACTERS = [f"\\{each['name']}{{}}" for each in COMMANDS if not each["encloses"]]
AWKWARD = "aku !#éǖç가がτ\u0301\u0306\u0309\u0323\u0326\u0327\u035d\u035f"
letters = st.sampled_from([*AWKWARD, "\\{", "\\}", "\\textbackslash{}"]) | st.sampled_from(CHARACTERS)
marks = st.sampled_from(["u", "barbelow"]) | st.sampled_from(MARKS)


def from_unicode(text):
    return spell(parse(quote(text)))


def distance(text, other):
    return compare(*([{"box": [0, 0, 1, 1], "text": each}] for each in (text, other)))["distance"]


@st.composite
def notations(draw, depth=3):
    pieces = [
        f"\\{draw(marks)}{{{draw(notations(depth - 1))}}}" if depth and draw(st.booleans()) else draw(letters)
        for _ in range(draw(st.integers(0, 3)))
    ]
    return "".join(pieces)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\ubar{a}", "á"),
        (r"\uline{a}", "ă\u030d"),
        (r"\cover{\onedot{\twodots{a}}}", "ä\u0307\u0368"),
        (r"\textdoublepipe{}k\circblinet{o}", "ǁko\u0325\u030d"),
        (r"\tshape{}h\uuline{i}", "τhĭ\u0306\u030d"),
        (r"\u{uo}", "u\u035do"),
        (r"\ybelow{k}\uline{uo}nn\u{i}", r"\ybelow{k}\uline{uo}nnĭ"),
        (r"\{a\textbackslash{} \stackedu{}", r"{a\ \stackedu{}"),
    ],
)
def test_text_converts_both_ways_and_keeps_what_unicode_lacks(text, expected):
    assert unicode(text) == expected
    assert from_unicode(expected) == text


def test_the_order_of_marks_matters_on_one_side_of_a_letter_only():
    assert distance(r"\dialine{\onedot{a}}", r"\onedot{\dialine{a}}") == 1
    assert distance(r"\barbelow{\dialine{o}}", r"\dialine{\barbelow{o}}") == 0
    assert distance(r"\barblinet{o}\excl{}\ubar{e}", "o\u0331\u030d!é") == 0


def test_a_letter_with_its_diacritics_is_one_symbol():
    assert distance(r"k\uline{\dialine{a}}n", "kan") == 1
    assert distance(r"k\uline{uo}n", "kn") == 1
    assert distance("kitten", "sitting") == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (r"a\ulin{a}", r"character 2: there is no command \ulin; did you mean \uline?"),
        (r"\u{a", r"\u{ is never closed"),
        (r"\onedot{n}}", "character 11: this } closes nothing"),
        ("{a}", "follows no command"),
        (r"\u a", "needs braces"),
        (r"\tshape{a}", "its braces stay empty"),
        ("a\\", "name must follow"),
        ("\\u{" * 500, "deeper than the limit"),
    ],
)
def test_a_fault_is_named(text, message):
    with pytest.raises(NotationError, match=re.escape(message)):
        parse(text)
    assert message in preview(text)["error"]


@seeded
@given(notations())
def test_unicode_loses_nothing(text):
    assert parse(from_unicode(unicode(text))) == parse(text)


@seeded
@given(st.text(st.characters(exclude_characters="\\")) | st.text(AWKWARD + "{}"))
def test_any_unicode_comes_back(text):
    assert unicode(from_unicode(text)) == unicode(quote(text)) == unicodedata.normalize("NFC", text)


@seeded
@given(st.text("\\{}ua "))
def test_any_text_can_be_quoted(text):
    assert "error" not in preview(quote(text))


def test_a_preview_nests_as_the_commands_do():
    plain, span = preview(r"ka\uline{\barbelow{u}o}")["tree"]
    assert plain == {"text": "ka"}
    assert [shape["wide"] for shape in span["above"]] == [True, False]
    assert [(child["text"], "below" in child) for child in span["children"]] == [("u", True), ("o", False)]


def test_lines_are_compared_by_place_however_they_were_cut():
    ours = [{"box": [0, 0, 100, 12], "text": r"h\u{i} kua"}, {"box": [0, 10, 100, 22], "text": "ab"}]
    theirs = [{"box": [0, 1, 40, 11], "text": "hi"}, {"box": [50, 0, 100, 12], "text": "kua"}]
    result = compare(ours, theirs)
    assert [line["distance"] for line in result["lines"]] == [1, 2]
    assert (result["distance"], result["length"]) == (3, 8)
    assert result["normalised"] == pytest.approx(2 * 3 / (8 + 6 + 3))
    assert [run["same"] for run in result["lines"][0]["runs"]] == [True, False, True]
