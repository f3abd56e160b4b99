"""The methods `elastic` and `vq`."""

import numpy as np
import pytest

from inkd.demo.handwriting import WrittenPage, write_page, write_word
from inkd.ink import Stroke, bounds
from inkd.search import Query, QueryError, Watches, index_page, rubine
from inkd.search.pieces import Pieces

both = pytest.mark.parametrize("method", ["elastic", "vq"])


def invoice(page):
    return next(list(word.strokes) for word in page.words if word.text == "invoice")


def waves(count, left=0):
    along = np.linspace(0, count, 20 * count + 1)
    return Stroke.of(left + 2 * along, -np.cos(2 * np.pi * along))


def test_strokes_are_cut_where_the_pen_is_lowest_but_not_by_tremor():
    shaky = Stroke.of(np.arange(40), np.arange(40) % 2 / 50)
    pieces = Pieces.cut([waves(3), shaky, Stroke.of([5], [5])], 2)
    assert pieces.firsts.tolist() == [0, 4, 5, 6]
    assert pieces.ends.tolist() == [10, 30, 50, 60, 100, 101]


def test_rubines_features_of_a_corner():
    corner = np.array([[*range(6), *(5 + 1j * np.arange(1, 7))]])
    diagonal, right = np.hypot(5, 6), np.pi / 2
    shape = [
        1,
        0,
        diagonal,
        np.arctan2(6, 5),
        diagonal,
        5 / diagonal,
        6 / diagonal,
        11,
        right,
        right,
        right**2,
    ]
    fast, slow = 0.1 ** (-1 / 3), (right + 0.1) ** (-1 / 3)
    assert rubine.features(corner)[0] == pytest.approx([*shape, fast**2, 9 / fast + 1 / slow], abs=1e-4)


@both
@pytest.mark.parametrize("style", [{}, {"size": 1}, {"size": 25}, {"rate": 400}])
def test_a_word_is_spotted_once_at_each_place(pages, open_index, method, style):
    hits = open_index(pages).search(Query(write_word("invoice", seed=77, **style), method, 0), None, 15)
    assert len(hits) == 15
    assert {hit.page for hit in hits[:2]} == {0, 2}
    for hit in hits[:2]:
        assert len(set(hit.strokes) ^ set(invoice(pages[hit.page]))) <= 2
    scores = [hit.score for hit in hits]
    assert scores == sorted(scores, reverse=True)
    assert 0 <= scores[-1] < scores[2] < 0.5 < scores[0] <= 1


@both
def test_timestamps_and_the_limit_change_no_score(pages, open_index, method):
    index, ink = open_index(pages), [pages[0].strokes[i] for i in invoice(pages[0])]
    timed = [Stroke.of(s.x, s.y, np.arange(len(s)) ** 2) for s in ink]
    (hit,) = index.search(Query([Stroke.of(s.x, s.y) for s in ink], method), None, 1)
    assert index.search(Query(timed, method), None, 100)[0] == hit
    assert (hit.strokes, hit.box) == (invoice(pages[0]), bounds(ink))
    assert hit.score > 0.99


@both
def test_a_whole_annotation_comes_before_one_that_only_holds_the_query(open_index, method):
    longer = write_page("very important news", seed=1)
    ink = [longer.strokes[i] for i in longer.words[1].strokes]
    notes = [longer, WrittenPage(ink, []), write_page("call the bank", seed=2), WrittenPage([], [])]
    hits = open_index(notes).search(Query(ink, method), None, 10)
    assert [hit.page for hit in hits] == [1, 0]


@both
def test_a_lone_annotation_is_no_hit_for_other_words(open_index, method):
    index = open_index([write_page("garden fence", seed=3)])
    assert index.search(Query(write_page("monday lunch", seed=9).strokes, method), None, 10) == []


@both
def test_part_of_a_joined_stroke_is_spotted(open_index, method):
    turn = np.linspace(0, 6 * np.pi, 120)
    loops = Stroke.of(12 + turn / 4 + 1.5 * np.sin(turn), 2 * np.cos(turn) - 1)
    parts = waves(6), loops, waves(6, left=17)
    joined = Stroke.of(np.concatenate([s.x for s in parts]), np.concatenate([s.y for s in parts]))
    hit = open_index([WrittenPage([joined], [])]).search(Query([loops], method, 0), None, 1)[0]
    assert np.allclose(hit.box, loops.box, atol=1.5)


@both
def test_searches_follow_changed_and_dropped_pages(pages, open_index, method):
    pages, query = list(pages), Query(write_word("invoice", seed=77), method, 0)
    index = open_index(pages)
    index.search(query, None, 2)
    pages[1] = pages[0]
    index.put(1, 2, index_page(pages[1].strokes))
    index.drop(0)
    assert {hit.page for hit in index.search(query, None, 2)} == {1, 2}


@both
def test_dots_rules_and_vast_strokes_can_be_searched(open_index, method):
    odd = [[Stroke.of([1], [1])], [Stroke.of([0, 90], [4, 4])], [Stroke.of([0, 1e9, 0], [0, 1, 0])]]
    index = open_index([WrittenPage(strokes, []) for strokes in odd])
    assert index.search(Query(odd[1], method), None, 5)[0].page == 1
    assert all(0 <= hit.score <= 1 for hit in index.search(Query(odd[2], method, 0), None, 5))


@both
def test_what_the_methods_cannot_do_is_refused(pages, open_index, method):
    index, ink = open_index(pages[:1]), [waves(2)]
    with pytest.raises(QueryError, match=f"a watch cannot use the method {method}, only auto, square"):
        Watches(index).add(1, Query(ink, method))
    with pytest.raises(QueryError, match="grid applies"):
        Query(ink, method, grid=0.2)
    with pytest.raises(QueryError, match="pieces; the limit is 4,096"):
        index.search(Query([waves(4_500)], method), None, 1)
