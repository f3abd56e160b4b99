import pytest

from inkd import proofing
from inkd.ink import bounds, strokes_from_wire
from inkd.service.errors import RequestError
from tests.support.marked import AFTER, MARK, NOTE, STROKES, STRUCK, WIRE


@pytest.fixture
def page(inkd):
    return inkd.call("page.add", strokes=WIRE, notebook="drafts")["page"]


def found(inkd, text, **options):
    return [(hit["page"], hit["strokes"]) for hit in inkd.call("search", text=text, **options)["hits"]]


def states(inkd, page):
    return [(each["mark"][0], each["rejected"]) for each in inkd.call("page.get", page=page)["corrections"]]


def box_in(view, ids):
    return bounds(strokes_from_wire([stroke for stroke in view["strokes"] if stroke["id"] in ids]))


def test_each_view_has_its_own_strokes_and_lines(inkd, page):
    original, corrected = (inkd.call("page.get", page=page, view=view) for view in ("original", "corrected"))
    assert [s["x"] for s in original["strokes"]] == [pytest.approx(s["x"], abs=0.001) for s in WIRE]
    assert [stroke["id"] for stroke in original["strokes"] if stroke["kind"] == "mark"] == [MARK]
    assert {stroke["id"] for stroke in corrected["strokes"]} == set(range(MARK)) - set(STRUCK)
    assert [list(each["targets"]) for each in corrected["corrections"]] == [STRUCK]
    assert ["garden" in view["lines"][0]["text"] for view in (original, corrected)] == [True, False]
    assert box_in(corrected, AFTER).x0 < box_in(original, AFTER).x0 - 5
    for view in (original, corrected):
        for word in (word for line in view["lines"] for word in line["words"]):
            assert word["box"] == pytest.approx(box_in(view, word["strokes"]))


@pytest.mark.parametrize("method", ["auto", "square"])
def test_ink_search_is_in_the_corrected_view_unless_asked(inkd, page, method):
    moved = box_in(inkd.call("page.get", page=page, view="corrected"), AFTER)
    best = inkd.call("search", region={"page": page, "box": list(moved)}, method=method)["hits"][0]
    assert best["strokes"] == AFTER
    assert best["box"] == pytest.approx(moved, abs=1)
    place = bounds(STROKES[n] for n in STRUCK)
    query = {"region": {"page": page, "box": list(place), "view": "original"}, "method": method}
    assert all(set(hit["strokes"]).isdisjoint(STRUCK) for hit in inkd.call("search", **query)["hits"])
    best = inkd.call("search", **query, deleted=True)["hits"][0]
    assert (best["strokes"], best["deleted"], best["view"]) == (STRUCK, True, "original")
    assert best["box"] == pytest.approx(place, abs=1)


def test_a_mark_added_later_changes_what_typed_search_finds(inkd):
    page = inkd.call("page.add", strokes=WIRE[:MARK])["page"]
    assert found(inkd, "garden") == [(page, STRUCK)]
    inkd.restart()
    inkd.call("page.append", page=page, strokes=WIRE[MARK:])
    assert found(inkd, "garden") == []
    assert found(inkd, "the invoice") == [(page, [*NOTE.words[2].strokes, *AFTER])]
    assert found(inkd, "invoice", deleted=True) == [(page, AFTER)]
    for path in inkd.folder.glob("index/*"):
        path.unlink()
    inkd.call("check")
    assert found(inkd, "garden", deleted=True) == [(page, STRUCK)]
    inkd.call("page.delete", page=page)
    assert found(inkd, "garden", deleted=True) == []


def test_the_pen_corrects_and_typed_watches_see_the_result(inkd):
    inkd.call("watch.add", name="closed up", text="the invoice")
    inkd.write(STROKES)
    inkd.call("sync")
    assert [hit["strokes"] for hit in inkd.events("hit")] == [[*NOTE.words[2].strokes, *AFTER]]
    assert states(inkd, 1) == [(MARK, False)]


def test_a_rejection_follows_its_mark_until_it_is_restored(inkd, page):
    inkd.call("correction.reject", page=page, mark=MARK)
    other = inkd.call("page.add", strokes=[{"x": [15, 16], "y": [200, 201]}])["page"]
    inkd.call("page.merge", page=other, other=page)
    assert states(inkd, other) == [(MARK + 1, True)]
    new = inkd.call("page.split", page=other, at=1)["page"]
    inkd.restart()
    assert states(inkd, new) == [(MARK, True)]
    assert len(inkd.call("page.get", page=new, view="corrected")["strokes"]) == len(WIRE)
    inkd.call("correction.restore", page=new, mark=[MARK])
    assert (states(inkd, new), found(inkd, "garden")) == ([(MARK, False)], [])
    for method in ("correction.reject", "correction.restore"):
        with pytest.raises(RequestError, match="not the mark of a correction"):
            inkd.call(method, page=new, mark=0)


def test_the_owners_choices_outlast_a_backup_and_a_recovery(inkd, page):
    inkd.call("correction.reject", page=page, mark=MARK)
    inkd.call("notebook.set", notebook="sketches", marks=False)
    backup = b"".join(inkd.pipeline.saver.backup()[1])
    inkd.call("correction.restore", page=page, mark=MARK)
    inkd.restore(backup)
    inkd.restart_damaged()
    assert inkd.call("status")["recovery"]
    assert states(inkd, page) == [(MARK, True)]
    assert {"notebook": "sketches", "pages": 0, "marks": False} in inkd.call("notebook.list")["notebooks"]


def test_marks_are_obeyed_or_not_by_notebook(inkd, page):
    assert found(inkd, "garden", deleted=True) == [(page, STRUCK)]
    inkd.call("notebook.set", notebook="drafts", marks=False)
    inkd.restart()
    assert states(inkd, page) == []
    inkd.call("page.move", page=page, notebook="letters")
    assert (found(inkd, "garden"), states(inkd, page)) == ([], [(MARK, False)])


def test_new_proofreading_goes_over_old_pages_and_its_failure_hides_none(inkd, page, monkeypatch):
    assert states(inkd, page) == [(MARK, False)]
    monkeypatch.setattr(proofing, "VERSION", "newer")
    monkeypatch.setattr(proofing, "proofread", lambda *_: 1 / 0)
    inkd.restart()
    while inkd.call("status")["unprocessed"]:
        inkd.call("sync")
    assert (states(inkd, page), len(found(inkd, "harbour"))) == ([], 1)


def test_a_retyped_word_keeps_its_text_when_it_moves(inkd, page):
    inkd.call("word.correct", page=page, word=AFTER, text="Zermatt")
    assert found(inkd, "Zermatt") == [(page, AFTER)]
