"""Shape and reading together. Most tests decide what was read, so that they hold for any model."""

from dataclasses import replace

import pytest

from inkd.demo.handwriting import write_page, write_word
from inkd.ink import bounds
from inkd.recognition import Fix, InkReading, Reading, version
from inkd.recognition.decoding import Transcript
from inkd.search import Query, Watches, Wishes, index_page, tail
from inkd.search.wording import Wording
from lab.notebooks import pooled, read_notebooks
from tests.support.needs import real_data

TEXT = "please send the invoice before friday and call the bank"
PAGE = write_page(TEXT, seed=1)
IDS = {word.text: list(word.strokes) for word in PAGE.words}
INVOICE = write_word("invoice", seed=77)


@pytest.fixture
def query_says(monkeypatch):
    return lambda *alternatives: monkeypatch.setattr(Wording, "of", lambda ink: Wording(alternatives))


@pytest.fixture
def page_says(open_index):
    def indexed(**texts):
        index = open_index([PAGE], fill=False)
        fixes = [Fix(tuple(word.strokes), texts.get(word.text, word.text)) for word in PAGE.words]
        index.put(0, 1, index_page(PAGE.strokes, None, Wishes(fixes)))
        return index

    return indexed


def scores(index, ink=INVOICE):
    hits = index.search(Query(ink, threshold=0), None, 100)
    return {text: hit.score for hit in hits for text, ids in IDS.items() if hit.strokes == ids}


def test_a_word_that_reads_the_same_is_found_though_it_looks_different(query_says, page_says):
    query_says(("Invoice,", 1))
    index = page_says(before="invoice")
    hits = index.search(Query(INVOICE, threshold=0), None, 2)
    assert [hit.strokes for hit in hits] == [IDS["invoice"], IDS["before"]]
    assert hits[1].box == pytest.approx(bounds(PAGE.strokes[i] for i in IDS["before"]), abs=0.01)
    assert hits[1].score > 10 * scores(page_says()).get("before", 0.001)


def test_a_less_likely_reading_of_the_query_counts_for_less(query_says, page_says):
    index = page_says(before="notice")
    query_says(("notice", 0.8), ("invoice", 0.2))
    as_best = scores(index)["before"]
    query_says(("invoice", 0.8), ("notice", 0.2))
    assert as_best / 5 < scores(index)["before"] < as_best


def test_a_close_shape_survives_a_misreading(query_says, page_says):
    query_says(("invoice", 1))
    assert 0.5 < scores(page_says(invoice="umpire"))["invoice"] < scores(page_says())["invoice"]


@pytest.mark.parametrize("reading", [[], [("O", 1)], [("...", 1)], [("long" * 100, 1)]])
def test_a_query_that_is_no_word_is_judged_by_shape_alone(query_says, page_says, reading):
    query_says(*reading)
    by_shape = scores(page_says())
    assert by_shape["invoice"] > 0.5
    assert scores(page_says(before="o", invoice="umpire")) == by_shape


def test_ink_that_was_not_read_is_judged_by_shape_alone(query_says, open_index):
    index, drawing = open_index([PAGE], fill=False), Reading(["drawing"] * len(PAGE.strokes), [], version())
    index.put(0, 1, replace(index_page(PAGE.strokes), reading=drawing))
    query_says()
    by_shape = scores(index)
    query_says(("invoice", 1))
    assert scores(index) == by_shape != {}


def test_one_place_gives_one_hit_and_the_limit_changes_no_score(query_says, page_says):
    query_says(("invoice", 0.6), ("invoiced", 0.4))
    index, query = page_says(), Query(INVOICE, threshold=0)
    hits = index.search(query, None, 100)
    strokes = [stroke for hit in hits for stroke in hit.strokes]
    assert len(strokes) == len(set(strokes))
    assert index.search(query, None, 1) == hits[:1]


@pytest.fixture
def readings(monkeypatch):
    """The ink that was read at each pen-up. It all reads as `invoice`."""
    seen = []

    def read_ink(strokes, beam):
        seen.append(strokes)
        return InkReading(None, 1, [Transcript("invoice", None, 0)])

    monkeypatch.setattr(tail, "read_ink", read_ink)
    return seen


def test_a_pen_up_reads_once_however_many_watches_there_are(query_says, open_index, readings):
    query_says(("invoice", 1))
    watches = Watches(open_index([]))
    for number in range(30):
        watches.add(number, Query(INVOICE))
    for count in range(1, len(PAGE.strokes)):
        before = len(readings)
        watches.feed(0, PAGE.strokes[:count], count - 1)
        assert len(readings) <= before + 1
    assert readings
    assert [PAGE.strokes[i] for i in IDS["invoice"]] not in readings, "a sure shape needs no reading"


def test_nothing_is_read_for_a_sketch_or_a_long_phrase(query_says, open_index, readings):
    watches = Watches(open_index([]))
    query_says()
    watches.add(0, Query(INVOICE))
    assert [watch for watch, _ in watches.feed(0, PAGE.strokes, 0)] == [0]
    assert readings == []
    query_says((TEXT, 1))
    watches.add(1, Query(PAGE.strokes))
    assert 1 in [watch for watch, _ in watches.feed(1, PAGE.strokes, 0)]
    assert all(len(strokes) < len(PAGE.strokes) / 2 for strokes in readings)


def test_a_removed_watch_is_not_fired_by_its_text(query_says, open_index, readings):
    query_says(("invoice", 1))
    watches = Watches(open_index([]))
    for number in range(2):
        watches.add(number, Query(INVOICE))
    watches.remove(0)
    assert {watch for watch, _ in watches.feed(0, INVOICE, 0)} == {1}


def test_real_words_are_found_in_other_hands(open_index):
    notebooks = read_notebooks(real_data("data/notebooks/english.jsonl.gz"))
    everyone, first = pooled(notebooks), notebooks[0]
    queries = {word.text: first.ink(word) for word in first.queries()}
    others = {w.text: w for w in everyone.words if w.page >= len(first.pages) and w.text in queries}
    words = list(others.values())[:20]
    pages = [replace(PAGE, strokes=everyone.ink(word)) for word in words]
    index, watches = open_index(pages), Watches(open_index([]))
    found = fired = 0
    for page, word in enumerate(words):
        found += [hit.page for hit in index.search(Query(queries[word.text]), None, 5)] == [page]
        watches.add(page, Query(queries[word.text]))
    for page, written in enumerate(pages):
        fired += [watch for watch, _ in watches.feed(page, written.strokes, 0)] == [page]
    assert min(found, fired) >= len(words) / 2 == 10
