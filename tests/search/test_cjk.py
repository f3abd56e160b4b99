from types import SimpleNamespace

import pytest

from inkd.demo.handwriting import write_page, write_word
from inkd.ink import Stroke
from inkd.proofing import proofread
from inkd.recognition import Fix, Reading, cjk_line, read_page, with_texts
from inkd.search import Query, QueryError, TypedWatch, Watches
from lab.cjk_lines import PER_LINE, arranged, measure, simulated
from lab.notebooks import read_notebooks
from tests.support.needs import real_data

TEXT = "明日は朝から東京の会社で新しい計画を話します。資料をコピーして部長が送る"


class Page:
    def __init__(self, characters, vertical=False, gap=0.2):
        self.strokes = arranged(characters, vertical, gap)
        self.owners = [n for n, (_, ink) in enumerate(characters) for _ in ink]
        self.reading = read_page(self.strokes)

    def ids(self, start, count=1):
        return [i for i, owner in enumerate(self.owners) if start <= owner < start + count]

    def found(self, text, reading=None):
        return [hit.strokes for hit in TypedWatch(Query(text=text)).hits(0, reading or self.reading)]


@pytest.fixture(scope="module", params=[False, True], ids=["rows", "columns"])
def page(request):
    return Page(simulated(TEXT, 1, request.param), request.param)


def test_lines_come_in_reading_order_with_a_word_for_each_character(page):
    lines = page.reading.lines
    assert [line.strokes for line in lines] == [page.ids(n, PER_LINE) for n in range(0, len(TEXT), PER_LINE)]
    assert [list(word.strokes) for word in lines[0].words] == [page.ids(n) for n in range(PER_LINE)]
    assert "東京の会社" in lines[0].text


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("京", "京"),
        ("東京の会社", "東京の会社"),
        ("新しい計画", "新しい計画"),
        ("ｺﾋﾟｰ", "コピー"),
        ("東京　の", "東京の"),
        ("ます。資料", "ます。資料"),
        ("ます資料", "ます。資料"),
    ],
)
def test_a_phrase_is_found_in_a_line_and_over_its_end(page, typed, written):
    assert page.found(typed) == [page.ids(TEXT.index(written), len(written))]


@pytest.mark.parametrize("text", ["東北", "長か", "京東", "invoice"])
def test_what_was_not_written_is_not_found(page, text):
    assert page.found(text) == []


def test_a_corrected_character_joins_its_neighbours(page):
    at = TEXT.index("京")
    fixed = with_texts(page.reading, [Fix(page.ids(at), "北")], page.strokes)
    assert page.found("東北の会", fixed) == [page.ids(at - 1, 4)]
    assert page.found("東京", fixed) == []


def test_a_stored_reading_is_reused_unless_the_script_changes(page, monkeypatch):
    stored = Reading.from_bytes(page.reading.to_bytes())
    monkeypatch.setattr(cjk_line, "classified", None)
    assert read_page(page.strokes, stored) == page.reading
    assert all(line.text.isascii() for line in read_page(page.strokes, stored, "latin").lines)


def test_proofreading_leaves_characters_alone(page):
    assert proofread(page.strokes).corrections == []


def test_a_stroke_that_is_added_late_joins_its_character(page):
    late = page.ids(TEXT.index("東"))[-1]
    strokes = [*page.strokes[:late], *page.strokes[late + 1 :], page.strokes[late]]
    assert page.found("東", read_page(strokes)) == [[*page.ids(TEXT.index("東"))[:-1], len(strokes) - 1]]


def test_both_segmentations_are_found_and_each_has_its_own_ink():
    page = Page(simulated("今朝日月曜", 2, False), gap=0.02)
    hits = {
        text: TypedWatch(Query(text=text, threshold=0.02)).hits(0, page.reading) for text in ("明", "日月")
    }
    assert all(page.ids(2, 2) in [hit.strokes for hit in each] for each in hits.values())


def test_a_latin_word_among_characters_is_read():
    characters = simulated("東京会社資料", 1, False)
    page = Page([*characters[:3], ("invoice", write_word("invoice", seed=3)), *characters[3:]], gap=0.3)
    assert page.found("invoice") == [page.ids(3)]
    assert page.found("会invoice社") == [page.ids(2, 3)]


def test_a_lone_character_is_read_but_a_dash_only_if_the_script_is_set():
    assert [line.text for line in Page(simulated("駅", 1, False)).reading.lines] == ["駅"]
    dash = [Stroke.of([20, 23, 27], [20, 19.9, 19.8])]
    assert all(line.text.isascii() for line in read_page(dash).lines)
    assert [line.text for line in read_page(dash, script="chinese").lines] == ["一"]


def test_a_character_that_no_model_knows_is_named():
    with pytest.raises(QueryError, match="𠮷"):
        TypedWatch(Query(text="𠮷田"))


def test_ink_in_another_order_and_direction_is_found_by_search_and_by_watch(page, open_index):
    query = Query(arranged([(c, ink[::-1]) for c, ink in simulated("会社", 5, False)], False, 0.2))
    wanted = page.ids(TEXT.index("会社"), 2)
    index = open_index([SimpleNamespace(strokes=page.strokes)])
    assert [hit.strokes for hit in index.search(query, None, 5)] == [wanted]
    watches = Watches(index)
    watches.add(0, query)
    assert [hit.strokes[0] for _, hit in watches.feed(1, page.strokes, 0)] == wanted[:1]


def test_latin_pages_do_not_load_the_classifier(monkeypatch):
    monkeypatch.setattr(cjk_line, "classified", None)
    (line,) = read_page(write_page("please send the invoice", seed=1).strokes).lines
    assert line.text == "please send the invoice"


@pytest.mark.parametrize("vertical", [False, True])
def test_real_characters_are_found_when_set_tightly(vertical):
    (book,) = read_notebooks(real_data("data/notebooks/kanji.jsonl.gz"))
    characters = [(word.text, book.ink(word)) for word in book.words[:70]]
    _, one, three, marks, _ = measure([characters], vertical, 0.05)
    assert min(float(one), float(three)) > 0.88
    assert marks == "0"
