import sqlite3

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkd.demo.handwriting import WrittenPage, write_page, write_word
from inkd.ink import Stroke, bounds
from inkd.search import Index, Query, QueryError, index_page
from inkd.search.kernel.shape import Tracer


def places(pages, text):
    return {
        (n, tuple(word.strokes)) for n, page in enumerate(pages) for word in page.words if word.text == text
    }


def found(hits):
    return {(hit.page, tuple(hit.strokes)) for hit in hits}


@pytest.mark.parametrize(
    "style",
    [{}, {"size": 1}, {"size": 25}, {"rate": 30}, {"rate": 400}, {"slant": 0.45}, {"late_accents": True}],
)
def test_a_word_is_found_however_it_is_written(pages, open_index, style):
    hits = open_index(pages).search(Query(write_word("invoice", seed=77, **style)), None, 10)
    assert found(hits) == places(pages, "invoice")
    assert np.allclose(
        hits[0].box, bounds(pages[hits[0].page].strokes[i] for i in hits[0].strokes), atol=0.01
    )


def test_dots_added_after_the_whole_page_belong_to_their_word(pages, open_index):
    strokes, word = pages[0].strokes, next(word for word in pages[0].words if word.text == "invoice")
    dots = [i for i in word.strokes if strokes[i].box.height + strokes[i].box.width < 1]
    order = [i for i in range(len(strokes)) if i not in dots] + dots
    late = WrittenPage([strokes[i] for i in order], [])
    (hit,) = open_index([late]).search(Query(write_word("invoice", seed=77)), None, 10)
    assert dots
    assert sorted(order[i] for i in hit.strokes) == list(word.strokes)


def test_a_word_that_was_never_written_has_no_hits_unless_the_threshold_is_zero(pages, open_index):
    index, ink = open_index(pages), write_word("giraffe", seed=5)
    assert index.search(Query(ink), None, 10) == []
    hits = index.search(Query(ink, threshold=0), None, 10)
    assert len(hits) == 10
    assert [hit.score for hit in hits] == sorted((hit.score for hit in hits), reverse=True)
    strokes = [(hit.page, stroke) for hit in hits for stroke in hit.strokes]
    assert len(strokes) == len(set(strokes))


def test_a_word_written_very_often_is_still_found_everywhere(open_index):
    often = [write_page("invoice and " * 20, seed=seed) for seed in range(3)]
    hits = open_index(often).search(Query(write_word("invoice", seed=77)), None, 100)
    assert found(hits) == places(often, "invoice")


def test_a_sketch_is_found_among_words(pages, open_index):
    def spiral(x, y, radius):
        turn = np.linspace(0, 6 * np.pi, 150)
        return Stroke.of(x + radius * turn / 19 * np.cos(turn), y + radius * turn / 19 * np.sin(turn))

    page = WrittenPage([*pages[0].strokes, spiral(60, 120, 30), *pages[1].strokes], [])
    hits = open_index([page]).search(Query([spiral(0, 0, 6)]), None, 5)
    assert found(hits) == {(0, (len(pages[0].strokes),))}


@pytest.mark.parametrize("method", ["square", "triangular", "combined"])
def test_the_freeman_methods_rank_the_word_first(pages, open_index, method):
    hits = open_index(pages).search(Query(write_word("invoice", seed=77), method, 0), {0, 1}, 3)
    ((page, strokes),) = places(pages[:2], "invoice")
    assert hits[0].page == page
    assert len(set(hits[0].strokes) ^ set(strokes)) <= 2


@pytest.mark.parametrize("method", ["auto", "square"])
def test_searches_follow_changed_and_dropped_pages(pages, open_index, method):
    pages = list(pages)
    index, query = open_index(pages), Query(write_word("invoice", seed=77), method, 0)
    assert {hit.page for hit in index.search(query, None, 2)} == {0, 2}
    pages[1] = pages[0]
    index.put(1, 2, index_page(pages[1].strokes))
    index.drop(0)
    assert {hit.page for hit in index.search(query, None, 2)} == {1, 2}


def test_the_index_is_kept_and_a_damaged_entry_is_repaired(pages, open_index, tmp_path):
    open_index(pages).close()
    with sqlite3.connect(tmp_path / "shapes.sqlite") as db:
        db.execute("UPDATE ink SET traces = randomblob(length(traces)) WHERE page = 0")
    db.close()
    hits = open_index(pages, fill=False).search(Query(write_word("invoice", seed=77)), None, 10)
    assert found(hits) == places(pages, "invoice")


def test_an_unreadable_index_starts_again_empty(pages, open_index, tmp_path):
    open_index(pages).close()
    (tmp_path / "shapes.sqlite").write_bytes(b"not a database" * 500)
    assert open_index(pages, fill=False).revisions() == {}


def test_tracing_stroke_by_stroke_equals_tracing_at_once(pages):
    strokes = pages[0].strokes
    tracer = Tracer(strokes[0])
    parts = zip(*(tracer.trace([stroke]) for stroke in strokes), strict=True)
    for part, whole in zip(parts, Tracer(strokes[0]).trace(strokes), strict=True):
        assert np.concatenate(part).tobytes() == whole.tobytes()


coordinates = st.one_of(st.floats(-1e10, 1e10), st.floats(-20, 20), st.just(0.0))
odd_ink = st.lists(
    st.lists(st.tuples(coordinates, coordinates), min_size=1, max_size=5), min_size=1, max_size=5
)


@given(odd_ink, odd_ink)
def test_any_ink_gives_scores_in_range_or_a_clear_refusal(tmp_path_factory, page, query):
    page, query = ([Stroke.of(*zip(*points, strict=True)) for points in ink] for ink in (page, query))
    index = Index(tmp_path_factory.getbasetemp() / "odd", lambda _: page)
    index.put(0, 0, index_page(page))
    try:
        hits = index.search(Query(query, threshold=0), None, 5)
    except QueryError:
        return
    finally:
        index.close()
    assert all(0 <= hit.score <= 1 and hit.strokes and np.isfinite(hit.box).all() for hit in hits)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"ink": []}, "no strokes"),
        ({"ink": [Stroke.of([1], [1])]}, "only dots"),
        ({"method": "hexagonal"}, "hexagonal"),
        ({"threshold": float("nan")}, "threshold"),
        ({"method": "square", "grid": 0}, "grid"),
    ],
)
def test_a_bad_query_names_its_fault(fields, cause):
    with pytest.raises(QueryError, match=cause):
        Query(**{"ink": write_word("a", seed=0), **fields})
