import pytest

from inkd.demo.handwriting import write_word
from inkd.search import Query, Watches


def watching(index, *words, method="auto"):
    watches = Watches(index)
    for number, word in enumerate(words):
        watches.add(number, Query(write_word(word, seed=77), method))
    return watches


def words_of(page, hits):
    return [
        (watch, word.text) for watch, hit in hits for word in page.words if hit.strokes[1] in word.strokes
    ]


@pytest.mark.parametrize("method", ["auto", "square", "combined"])
def test_each_watched_word_gives_one_hit_stroke_by_stroke_as_at_once(pages, open_index, method):
    page, index = pages[0], open_index([])
    live, whole = (watching(index, "invoice", "friday", method=method) for _ in range(2))
    hits = [hit for n in range(len(page.strokes)) for hit in live.feed(0, page.strokes[: n + 1], n)]
    assert words_of(page, hits) == [(0, "invoice"), (1, "friday")]
    assert hits == whole.feed(0, page.strokes, 0)


def test_a_word_is_finished_after_a_turn_to_another_page(pages, open_index):
    watches, page = watching(open_index([]), "invoice"), pages[0]
    half = next(word for word in page.words if word.text == "invoice").strokes[3]
    assert watches.feed(0, page.strokes[:half], 0) == []
    assert watches.feed(1, pages[1].strokes, 0) == []
    assert words_of(page, watches.feed(0, page.strokes, half)) == [(0, "invoice")]


def test_a_removed_watch_is_silent(pages, open_index):
    watches = watching(open_index(pages), "invoice", "friday")
    watches.remove(0)
    assert words_of(pages[0], watches.feed(9, pages[0].strokes, 0)) == [(1, "friday")]


def test_earlier_ink_does_not_fire_a_new_watch(pages, open_index):
    page = pages[0]
    after = next(word for word in page.words if word.text == "before").strokes[1]
    assert watching(open_index([]), "invoice").feed(0, page.strokes, after) == []
