import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from inkd.ink import bounds
from inkd.recognition import Fix, with_texts
from inkd.scripts import joined
from inkd.search import Entry, Index, Query, QueryError, TypedWatch, Wishes, auto
from tests.search.misread import Page


@pytest.fixture
def index(tmp_path):
    with closing(Index(tmp_path, lambda page: [])) as index:
        yield index


def put(index, text, fixes=(), number=1):
    page = Page(text)
    reading = with_texts(page.reading, [Fix(page.ids(old), new) for old, new in fixes], page.strokes)
    shapes = auto.encode(page.strokes)
    index.put(number, 1, Entry(shapes.codes, shapes.ink, reading))
    return page


def search(index, text, threshold=None, limit=20, pages=None):
    return index.search(Query(text=text, threshold=threshold), pages, limit)


@pytest.mark.parametrize(
    ("written", "typed", "letters"),
    [
        pytest.param("send the inv[ao]i[ec]e today", "invoice", "invaiee", id="misread"),
        pytest.param("ask Mr Szczepxnski now", "Szczepanski", "Szczepxnski", id="pruned letter"),
        pytest.param("ask Mr Szczep_nski now", "Szczepanski", "Szczep_nski", id="unseen letter"),
        pytest.param("call 555-0134 or 555-0143", "555-0134", "555-0134", id="number"),
        pytest.param("pay 3.50 not 350", "3.50", "3.50", id="decimal"),
        pytest.param("the bank is the best bank", "best  bank", "bestbank", id="phrase"),
        pytest.param("we call the\nbank today", "the bank", "thebank", id="line break"),
        pytest.param("send the in-\nvoice today", "invoice", "in-voice", id="hyphenated"),
        pytest.param("all INVOICES paid", "invoic", "INVOICES", id="prefix"),
        pytest.param("an invoice paid", "in*", "invoice", id="star"),
        pytest.param("the Cafe is shut", "CAFÉ", "Cafe", id="accent"),
        pytest.param("to Soren Kjaer now", "Søren Kjær", "SorenKjaer", id="nordic"),
        pytest.param("die Strasse ist", "Straße", "Strasse", id="sharp s spelled out"),
        pytest.param("der FuB ist", "Fuß", "FuB", id="sharp s written"),
        pytest.param("we don't know", "“don’t”", "don't", id="curly quotes"),
        pytest.param("an e-mail came", "email", "e-mail", id="written hyphen"),
        pytest.param("an email came", "e-mail", "email", id="typed hyphen"),
        pytest.param("this (invoice), too", "invoice?", "(invoice),", id="punctuation"),
        pytest.param("send the[_ ]invoice[_ ]today", "invoice", "invoice", id="words run together"),
        pytest.param("send the in[ _]voice today", "invoice", "invoice", id="word split"),
        pytest.param("go to it or if", "it", "it", id="short word"),
    ],
)
def test_one_hit_with_the_right_ink(index, written, typed, letters):
    page = put(index, written)
    (hit,) = search(index, typed)
    assert hit.strokes == page.ids(letters)
    assert hit.box == pytest.approx(bounds(page.strokes[i] for i in hit.strokes))
    assert hit.context == " ".join(line.text for line in page.reading.lines)


@pytest.mark.parametrize("typed", ["voice", "bunk", "se", "bank send", "receipt"])
def test_other_words_are_not_found(index, typed):
    put(index, "send the invoice\nto the bank")
    assert search(index, typed) == []


def test_sure_words_come_before_doubtful_ones_and_those_before_prefixes(index):
    for number, text in enumerate(["two banks\nnext line", "a b[ua]nk\nnext line", "next line\na bank"]):
        put(index, text, number=number)
    assert [hit.context for hit in search(index, "bank")] == ["a bank", "a bunk", "two banks"]
    assert search(index, "bank*", pages={0})[0].score > 0.99


def test_no_threshold_gives_the_best_places_each_once(index):
    for number in range(3):
        put(index, "one two three four five six seven eight nine ten", number=number)
    hits = search(index, "seven", threshold=0, limit=20)
    assert len(hits) == 20
    assert [hit.score for hit in hits] == sorted((hit.score for hit in hits), reverse=True)
    places = [(hit.page, stroke) for hit in hits for stroke in hit.strokes]
    assert len(places) == len(set(places))
    assert search(index, "seven", threshold=hits[5].score)[:6] == hits[:6]
    assert search(index, "seven", limit=0) == []


@pytest.mark.parametrize(
    ("right", "typed"),
    [("Johansen", "johansen"), ("Johanssson", "Johanssson"), ("ohansson", "ohansson"), ("Ёлка", "елка"),
     ("東京都", "京都"), ("سلام", "سَلام"), ("New York", "york")],
)  # fmt: skip
def test_a_corrected_word_is_found_by_its_new_text_only(index, right, typed):
    page = put(index, "ask Johansson today", [("Johansson", right)])
    (hit,) = search(index, typed)
    assert (hit.strokes, hit.score, hit.context) == (
        page.ids("Johansson"),
        1,
        joined(["ask", right, "today"]),
    )
    assert search(index, "Johansson") == []
    assert search(index, f"ask {right} today")[0].strokes == page.ids("askJohanssontoday")


def test_a_corrected_half_of_a_hyphenated_word_joins_the_other(index):
    page = put(index, "the xx-\nyyyyy came", [("xx-", "in-"), ("yyyyy", "voice")])
    assert [hit.strokes for hit in search(index, "invoice")] == [page.ids("xx-yyyyy")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" ", "empty"),
        ("*?", "no letters"),
        ("a" * 300, "limit"),
        ("привет", "no model"),
        ("the 서울", "no model"),
    ],
)
def test_what_cannot_be_searched_for_is_explained(index, text, message):
    put(index, "the bank")
    with pytest.raises(QueryError, match=message):
        search(index, text, threshold=0)
    with pytest.raises(QueryError, match=message):
        TypedWatch(Query(text=text))


def test_text_goes_with_neither_ink_nor_a_method_for_ink():
    with pytest.raises(QueryError, match="both"):
        Query(Page("a").strokes, text="a")
    with pytest.raises(QueryError, match="compares ink"):
        Query(method="square", text="a")


def test_a_watch_wants_whole_words_unless_it_has_a_star():
    page = Page("todos and a[_ ]TODO")
    (hit,) = TypedWatch(Query(text="todo")).hits(7, page.reading, page.strokes)
    assert (hit.page, hit.strokes, hit.box) == (7, page.ids("TODO"), bounds(page.strokes[-4:]))
    starred = TypedWatch(Query(text="todo*")).hits(7, page.reading)
    assert [hit.strokes for hit in starred] == [page.ids("todos"), page.ids("TODO")]


def test_a_page_of_an_older_model_is_out_of_date_but_still_found(index, tmp_path):
    page = put(index, "the bank")
    shapes = auto.encode(page.strokes)
    index.put(2, 1, Entry(shapes.codes, shapes.ink, replace(page.reading, version="older")))
    with closing(Index(tmp_path, lambda page: [])) as reopened:
        assert reopened.outdated() == {2}
        assert reopened.reading(1) == page.reading
        assert [hit.page for hit in search(reopened, "bank")] == [1, 2]
        reopened.drop(2)
        assert (reopened.outdated(), reopened.reading(2)) == (set(), None)
        assert [hit.page for hit in search(reopened, "bank")] == [1]


def test_a_damaged_reading_is_made_again_with_its_corrections(index, tmp_path):
    page = put(index, "the bank", [("bank", "банк")])
    with closing(sqlite3.connect(tmp_path / "shapes.sqlite")) as db, db:
        db.execute("UPDATE readings SET reading = x'00'")
    fixes = [Fix(page.ids("bank"), "банк")]
    with closing(Index(tmp_path, lambda _: page.strokes, lambda _: Wishes(fixes))) as reopened:
        assert reopened.reading(1) is None
        assert [hit.strokes for hit in search(reopened, "банк")] == [page.ids("bank")]
        assert reopened.check() is None
