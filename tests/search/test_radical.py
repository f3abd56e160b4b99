import numpy as np
import pytest

from inkd.cjk.radicals import SLOTS, shipped
from inkd.ink import Stroke
from inkd.recognition import Fix, read_page, with_texts
from inkd.search import Query, QueryError
from inkd.search.finder import Pages
from inkd.search.methods import METHODS
from inkd.search.radical import RadicalFinder
from inkd.search.radical_match import Wanted, apart, matches
from lab.cjk.synthetic import write
from tests.support.marked import STROKES

THRESHOLD = METHODS["radical"].threshold
TEXT = "海駅語森話雪校時化"


def flat(characters):
    return [stroke for strokes in characters for stroke in strokes]


class Notebook:
    """Page 1 has the text in a row, page 2 in a column, and page 3 is in English."""

    def __init__(self):
        self.written = {1: write(TEXT, 1), 2: write(TEXT, 2, vertical=True)}
        self.ink = {page: flat(characters) for page, characters in self.written.items()} | {3: STROKES}
        self.readings = {page: read_page(strokes) for page, strokes in self.ink.items()}
        self.finder = RadicalFinder(Pages(self.ink.get, self.readings.get))

    def find(self, page=1, **query):
        """The text of each hit, with its score."""
        owners = [n for n, strokes in enumerate(self.written.get(page, ())) for _ in strokes]
        hits = self.finder.search(Query(method="radical", **query), {page: 0}, 20)
        return {"".join(TEXT[n] for n in sorted({owners[i] for i in h.strokes})): h.score for h in hits}


@pytest.fixture(scope="module")
def notebook():
    return Notebook()


def likeness(character, row):
    return shipped().likeness(shipped().decompose(character))[row].sum()


def typed_page(text):
    return np.array([shipped().decompose(character) for character in text])


def spans(text, *pages):
    tables = [shipped().likeness(row) for row in typed_page(text)]
    found = matches([Wanted(table, table) for table in tables], dict(enumerate(pages)), 5)
    return [(match.page, match.start, match.end, match.score) for match in apart(found, 5)]


def test_a_radical_counts_most_in_the_same_place():
    same_place, elsewhere, unrelated = (likeness("村", row) for row in write_rows("校", "栄", "雪"))
    assert same_place > elsewhere > unrelated


def write_rows(*characters):
    return shipped().extract(write("".join(characters), 3))


def test_radicals_are_found_in_any_stroke_order_and_in_joined_strokes():
    (strokes,) = write("語", 4)
    joined = Stroke.of(np.concatenate([s.x for s in strokes]), np.concatenate([s.y for s in strokes]))
    for row in shipped().extract([strokes, strokes[::-1], [joined]]):
        assert "言" in [shipped().names[code] for code, _ in shipped().parts(row)[:5]]


@pytest.mark.parametrize("page", [1, 2])
@pytest.mark.parametrize("text", ["語", "雪校", "化"])
def test_typed_and_written_queries_find_their_characters(notebook, page, text):
    for query in ({"text": text}, {"ink": flat(write(text, 5))}):
        found = notebook.find(page, **query)
        assert [each for each, score in found.items() if score >= THRESHOLD] == [text]
        assert all(0 < score <= 1 for score in found.values())


def test_characters_that_share_a_radical_come_next(notebook):
    assert list(notebook.find(text="語"))[:2] == ["語", "話"]
    assert next(iter(notebook.find(text="池"))) == "海"


def test_a_radical_alone_finds_the_characters_that_have_it(notebook):
    assert next(iter(notebook.find(text="氵"))) == "海"


def test_simplified_chinese_can_be_typed():
    assert likeness("语", shipped().decompose("说")) > likeness("语", shipped().decompose("雪"))


def test_other_scripts_give_no_hits(notebook):
    assert notebook.find(3, text="語") == {}
    assert max(notebook.find(ink=STROKES[:12]).values(), default=0) < THRESHOLD


@pytest.mark.parametrize(
    ("text", "cause"), [("garden", "'g'"), ("。", "no Chinese"), ("語" * 65, "up to 64")]
)
def test_text_without_radicals_is_refused(notebook, text, cause):
    with pytest.raises(QueryError, match=cause):
        notebook.find(text=text)


def test_the_owners_text_counts_once_the_page_has_changed(notebook):
    ink, readings = notebook.ink[1], {1: notebook.readings[1]}
    finder, query = RadicalFinder(Pages(notebook.ink.get, readings.get)), Query(text="猫", method="radical")
    assert all(hit.score < THRESHOLD for hit in finder.search(query, {1: 0}, 5))
    first = list(range(len(notebook.written[1][0])))
    readings[1] = with_texts(readings[1], [Fix(first, "猫")], ink)
    assert finder.search(query, {1: 1}, 5)[0].strokes == first


def test_a_missing_or_extra_character_costs_one():
    found = spans("東京大学", typed_page("雪東京の大学"), typed_page("東京学雪"), typed_page("雪雪東京大学"))
    assert found[0][:3] == (2, 2, 6)
    scores = {page: score for page, _, _, score in reversed(found)}
    assert scores == pytest.approx({0: 0.75, 1: 0.75, 2: 1}, abs=0.06)


def test_a_match_stays_on_its_page_and_survives_the_narrowing():
    crowd, empty = np.tile(typed_page("雪駅森東"), (10_000, 1)), np.zeros((0, SLOTS), np.uint16)
    found = spans("東京", crowd, typed_page("京雪"), empty, typed_page("雪東京"))
    assert [span[:3] for span in found if span[3] > THRESHOLD] == [(3, 1, 3)]
