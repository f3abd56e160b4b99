import io
import shutil

import pytest
from PIL import Image

from inkd.demo.handwriting import write_page
from inkd.ink import bounds
from inkd.service.errors import RequestError
from inkd.store import DiskError, Transaction

BODY = write_page("please send the invoice", seed=1).strokes
LOWER = write_page("order bulbs", seed=2, at=(15, 150)).strokes
REMARK = write_page("check harbour", seed=3, at=(40, 80))
HARBOUR = list(REMARK.words[1].strokes)
NOTE_BOX = [100, 100, 150, 140]


def wire(strokes):
    return [stroke.to_wire() for stroke in strokes]


def annotate(inkd, page, kind="ink", **fields):
    fields = fields or {"strokes": wire(REMARK.strokes)}
    return inkd.call("annotation.add", page=page, kind=kind, **fields)["annotation"]


def listed(inkd, **options):
    return {each["annotation"]: each for each in inkd.call("annotation.list", **options)["annotations"]}


def found(inkd, **query):
    return [(hit["page"], hit.get("annotation")) for hit in inkd.call("search", **query)["hits"]]


@pytest.fixture
def page(inkd):
    return inkd.call("page.add", strokes=wire(BODY), notebook="work")["page"]


def test_handwriting_is_found_by_text_ink_and_region_where_it_lies_now(inkd, page):
    remark = annotate(inkd, page)
    inkd.call("annotation.update", annotation=remark, move=[10, -5], hidden=True)
    box = bounds(REMARK.strokes[n] for n in HARBOUR).grown(0.01)
    moved = [box.x0 + 10, box.y0 - 5, box.x1 + 10, box.y1 - 5]
    for query in {"text": "harbour"}, {"ink": wire(write_page("harbour", seed=9).strokes)}:
        hit = inkd.call("search", notebook="work", **query)["hits"][0]
        assert (hit["page"], hit["annotation"], hit["strokes"]) == (page, remark, HARBOUR)
        assert hit["box"] == pytest.approx(moved, abs=0.5)
    inkd.call("annotation.update", annotation=remark, hidden=False)
    assert found(inkd, region={"page": page, "box": moved})[0] == (page, remark)
    assert found(inkd, text="harbour", notebook="default") == []
    assert "harbour" in listed(inkd)[remark]["reading"]


def test_a_typed_note_is_found_by_typing_and_by_writing(inkd, page):
    note = annotate(inkd, page, "note", box=NOTE_BOX, text="Café by the Harbour, 東京駅")
    ink = wire(write_page("harbour", seed=9).strokes)
    for query in {"text": "cafe by"}, {"text": "東京"}, {"ink": ink}:
        [hit] = inkd.call("search", **query)["hits"]
        assert (hit["annotation"], hit["strokes"], hit["box"]) == (note, [], NOTE_BOX)
    assert found(inkd, ink=wire(write_page("garden", seed=9).strokes)) == []
    inkd.call("annotation.update", annotation=note, text="lunch")
    assert (found(inkd, text="harbour"), found(inkd, text="lunch")) == ([], [(page, note)])


def test_writing_over_a_word_is_no_proofreading_mark(inkd, page):
    box = bounds(BODY)
    annotate(inkd, page, strokes=[{"x": [box.x0, box.x1], "y": [(box.y0 + box.y1) / 2] * 2}])
    shown = inkd.call("page.get", page=page, view="corrected")
    assert (len(shown["strokes"]), shown["corrections"], len(shown["annotations"])) == (len(BODY), [], 1)


def test_ink_appended_after_a_move_stays_where_it_was_written(inkd, page):
    number = annotate(inkd, page, strokes=[{"x": [0, 1], "y": [0, 1]}])
    inkd.call("annotation.update", annotation=number, move=[10.1, 20])
    inkd.call("annotation.update", annotation=number, append=[{"x": [12, 13.3], "y": [20, 22]}])
    now = listed(inkd)[number]
    assert now["strokes"] == [{"x": [10.1, 11.1], "y": [20, 21]}, {"x": [12, 13.3], "y": [20, 22]}]
    assert now["box"] == [10.1, 20, 13.3, 22]
    inkd.call("annotation.update", annotation=number, kind="note")
    assert listed(inkd)[number]["box"] == [7.1, 17, 16.3, 25]


def test_the_revision_follows_the_picture_and_holds_across_a_restart(inkd, page):
    def revision():
        return inkd.call("page.list")["pages"][0]["revision"]

    seen = [revision()]
    mark = annotate(inkd, page, "highlight", box=NOTE_BOX)
    seen.append(revision())
    for change in {"move": [1, 0]}, {"hidden": True}, {"box": [0, 0, 5, 5]}:
        inkd.call("annotation.update", annotation=mark, **change)
        seen.append(revision())
    assert inkd.call("page.rotate", page=page, degrees=-90) == {"rotation": 270}
    seen.append(revision())
    inkd.restart()
    assert len(set(seen)) == len(seen)
    assert inkd.call("page.get", page=page)["revision"] == seen[-1]


def test_deleting_and_restoring_an_annotation_or_its_page(inkd, page):
    remark = annotate(inkd, page)
    for what, which in ("annotation", remark), ("page", page):
        inkd.call(f"{what}.delete", **{what: which})
        assert (listed(inkd), found(inkd, text="harbour")) == ({}, [])
        with pytest.raises(RequestError, match="restore it first"):
            inkd.call("annotation.update", annotation=remark, hidden=True)
        inkd.restart()
        inkd.call(f"{what}.restore", **{what: which})
        assert found(inkd, text="harbour") == [(page, remark)]


def test_annotations_go_with_their_ink_through_a_split_and_a_merge(inkd, page):
    inkd.call("page.append", page=page, strokes=wire(LOWER))
    inkd.call("page.rotate", page=page, degrees=180)
    remark = annotate(inkd, page)
    note = annotate(inkd, page, "note", box=list(bounds(LOWER)), text="tulips")
    new = inkd.call("page.split", page=page, at=len(BODY))["page"]
    inkd.restart()
    assert (list(listed(inkd, page=page)), list(listed(inkd, page=new))) == ([remark], [note])
    assert inkd.call("page.get", page=new)["rotation"] == 180
    inkd.call("annotation.delete", annotation=remark)
    inkd.call("page.merge", page=new, other=page)
    inkd.restart()
    inkd.call("annotation.restore", annotation=remark)
    assert found(inkd, text="harbour") == [(new, remark)]


def annotated_document(inkd):
    file = io.BytesIO()
    Image.new("L", (20, 30), 200).save(file, "PNG")
    [page] = inkd.call("document.add", data=file.getvalue())["pages"]
    inkd.call("page.rotate", page=page, degrees=90)
    annotate(inkd, page)
    return page


def everything(inkd, page):
    inkd.call("sync")
    return (
        inkd.call("page.get", page=page),
        inkd.call("page.background", page=page),
        found(inkd, text="harbour"),
    )


def test_a_backup_brings_everything_to_an_empty_folder(inkd):
    page = annotated_document(inkd)
    before, backup = everything(inkd, page), b"".join(inkd.pipeline.saver.backup()[1])
    assert before[2] == [(page, 1)]
    inkd.close()
    shutil.rmtree(inkd.folder)
    inkd.open()
    other = inkd.call("page.add", strokes=[])["page"]
    for _ in range(2):
        annotate(inkd, other, "note", box=NOTE_BOX, text="harbour")
    inkd.call("sync")
    inkd.pipeline.restore(io.BytesIO(backup))
    assert everything(inkd, page) == before


@pytest.mark.parametrize("running", [True, False])
def test_everything_outlives_damage_to_the_database(inkd, running):
    page = annotated_document(inkd)
    before, database = everything(inkd, page), inkd.folder / "inkd.db"
    if running:
        for file in inkd.folder.glob("inkd.db*"):
            file.unlink()
        assert not inkd.call("check")["ok"]
    else:
        inkd.close()
        database.write_bytes(bytes(4096) + database.read_bytes()[4096:])
        inkd.open()
    assert inkd.call("status")["recovery"]
    inkd.restart()
    assert everything(inkd, page) == before


def test_a_garbled_annotation_is_noticed_and_costs_no_other(inkd, page):
    notes = [annotate(inkd, page, "note", box=NOTE_BOX, text=text) for text in ("tulips", "roses")]
    inkd.close()
    database = inkd.folder / "inkd.db"
    database.write_bytes(database.read_bytes().replace(b"tulips", b"turnip"))
    inkd.open()
    assert inkd.call("status")["recovery"]
    assert list(listed(inkd)) == notes[1:]


def test_an_annotation_waits_in_memory_for_a_full_disk(inkd, page, monkeypatch):
    def refuse(*_):
        raise DiskError("the disk is full")

    with monkeypatch.context() as patch:
        patch.setattr(Transaction, "put_annotations", refuse)
        with pytest.raises(RequestError, match="kept in memory"):
            annotate(inkd, page)
    inkd.restart()
    assert len(listed(inkd)) == 1


def test_bad_requests_name_their_cause(inkd, page):
    for fields, cause in [
        ({"kind": "arrow"}, "highlight, ink or note"),
        ({"kind": "ink"}, "at least one stroke"),
        ({"kind": "note", "text": "where?"}, "needs a box"),
        ({"kind": "highlight", "box": [0, 0, float("nan"), 1]}, "box must be a number"),
        ({"kind": "highlight", "box": NOTE_BOX, "text": "why"}, "only a note"),
    ]:
        with pytest.raises(RequestError, match=cause):
            inkd.call("annotation.add", page=page, **fields)
    for degrees in 45, float("inf"), True:
        with pytest.raises(RequestError, match="multiple of 90"):
            inkd.call("page.rotate", page=page, degrees=degrees)
    assert listed(inkd) == {}
