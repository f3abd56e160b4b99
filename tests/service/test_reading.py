import subprocess
import sys

import pytest

from inkd.demo.handwriting import write_page
from inkd.recognition import network, version
from inkd.recognition import page as reader
from inkd.service import processor
from inkd.service.backlog import Backlog
from inkd.service.errors import RequestError
from inkd.service.worker import WorkerError

NOTE = write_page("please send the invoice\nlunch by the harbour", seed=1)
LOWER = write_page("order bulbs for the garden", seed=2, at=(15, 70))
SECOND_LINE = NOTE.words[4].strokes.start
LUNCH = list(NOTE.words[4].strokes)


def add(inkd, written=NOTE):
    return inkd.call("page.add", strokes=[stroke.to_wire() for stroke in written.strokes])["page"]


def words(inkd, page):
    return [word for line in inkd.call("page.get", page=page)["lines"] for word in line["words"]]


def found(inkd, text):
    return [(hit["page"], hit["strokes"]) for hit in inkd.call("search", text=text)["hits"]]


def corrected(inkd, page):
    return [(word["text"], word["strokes"]) for word in words(inkd, page) if word.get("corrected")]


@pytest.fixture
def lines_read(monkeypatch):
    read, calls = reader.read_line, []
    monkeypatch.setattr(reader, "read_line", lambda *line: calls.append(len(line[0].strokes)) or read(*line))
    return calls


def test_a_page_can_be_read_and_searched_as_soon_as_it_is_added(inkd):
    page = inkd.call("page.get", page=add(inkd))
    assert [len(line["words"]) for line in page["lines"]] == [4, 4]
    assert {stroke["kind"] for stroke in page["strokes"]} == {"text"}
    (hit,) = inkd.call("search", text="Lunch")["hits"]
    assert (hit["strokes"], hit["context"]) == (LUNCH, page["lines"][1]["text"])


def test_only_changed_lines_are_read_again_and_a_page_event_follows(inkd, lines_read):
    page = add(inkd)
    inkd.call("sync")
    lines_read.clear()
    inkd.call("page.append", page=page, strokes=[stroke.to_wire() for stroke in LOWER.strokes])
    inkd.call("sync")
    assert lines_read == [len(LOWER.strokes)]
    assert [event["page"] for event in inkd.events("page")] == [page, page]


def test_words_never_have_the_ids_from_before_a_split_or_merge(inkd):
    def ids(page):
        return sorted(stroke for word in words(inkd, page) for stroke in word["strokes"])

    page, total = add(inkd), len(NOTE.strokes)
    assert ids(page) == list(range(total))
    new = inkd.call("page.split", page=page, at=SECOND_LINE)["page"]
    assert (ids(page), ids(new)) == (list(range(SECOND_LINE)), list(range(total - SECOND_LINE)))
    inkd.call("page.merge", page=new, other=page)
    assert ids(new) == list(range(total))


def test_a_page_in_the_bin_is_read_but_not_found(inkd):
    page = add(inkd)
    inkd.call("page.delete", page=page)
    inkd.call("sync")
    assert len(words(inkd, page)) == 8
    assert found(inkd, "lunch") == []


def test_ink_that_defeats_the_worker_can_still_be_fetched(inkd, monkeypatch):
    def crash(*_):
        raise WorkerError("the worker process crashed")

    monkeypatch.setattr(processor, "index_page", crash)
    page = inkd.call("page.get", page=add(inkd))
    assert (len(page["strokes"]), page["lines"]) == (len(NOTE.strokes), [])


def test_a_new_model_reads_old_pages_again_by_itself(inkd, lines_read, monkeypatch):
    page = add(inkd)
    inkd.call("word.correct", page=page, word=LUNCH, text="Zermatt")
    inkd.call("sync")
    lines_read.clear()
    inkd.restart()
    assert (inkd.call("status")["unprocessed"], lines_read) == (0, [])
    monkeypatch.setattr(network, "VERSION", "newer")
    inkd.restart()
    while inkd.call("status")["unprocessed"]:
        inkd.call("sync")
    assert len(lines_read) == 2
    assert inkd.pipeline.index.reading(page).version == version()
    assert found(inkd, "zermatt") == [(page, LUNCH)]


def test_outdated_pages_come_last_and_hold_nobody_up():
    backlog = Backlog()
    backlog.add_outdated(1)
    backlog.wait(everything=True)
    backlog.add_imported(2)
    pages = iter(backlog)
    assert [next(pages), next(pages)] == [2, 1]


def test_the_daemon_starts_without_loading_a_model():
    script = "import sys, inkd.service.main; sys.exit('onnxruntime' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_a_correction_is_searchable_in_any_script_and_can_be_taken_back(inkd):
    page = add(inkd)
    before = words(inkd, page)
    inkd.call("word.correct", page=page, word=LUNCH, text="first try")
    inkd.call("word.correct", page=page, word=LUNCH, text="обед")
    assert corrected(inkd, page) == [("обед", LUNCH)]
    assert (found(inkd, "обед"), found(inkd, "lunch")) == ([(page, LUNCH)], [])
    inkd.call("word.revert", page=page, word=LUNCH[:1])
    inkd.restart()
    assert [(word["text"], word["strokes"]) for word in words(inkd, page)] == [
        (word["text"], word["strokes"]) for word in before
    ]
    with pytest.raises(RequestError, match="has no correction"):
        inkd.call("word.revert", page=page, word=LUNCH)
    with pytest.raises(RequestError, match="has no stroke 999"):
        inkd.call("word.correct", page=page, word=[0, 999], text="a")


def test_a_correction_follows_its_ink_through_a_split_and_a_merge(inkd):
    page, other = add(inkd), add(inkd, LOWER)
    inkd.call("word.correct", page=page, word=LUNCH, text="Zermatt")
    new = inkd.call("page.split", page=page, at=SECOND_LINE)["page"]
    assert (corrected(inkd, page), corrected(inkd, new)) == ([], [("Zermatt", list(range(len(LUNCH))))])
    inkd.call("page.merge", page=other, other=new)
    inkd.restart()
    assert found(inkd, "Zermatt") == [(other, [len(LOWER.strokes) + n for n in range(len(LUNCH))])]


@pytest.mark.parametrize("running", [False, True])
@pytest.mark.parametrize("files", ["index/*", "inkd.db"])
def test_a_correction_survives_damage(inkd, files, running):
    page = add(inkd)
    inkd.call("word.correct", page=page, word=LUNCH, text="Zermatt")
    inkd.call("sync")
    inkd.restart() if running else inkd.close()
    for path in inkd.folder.glob(files):
        path.unlink() if running else path.write_bytes(bytes(100) + path.read_bytes()[100:])
    inkd.call("check") if running else inkd.open()
    assert found(inkd, "Zermatt") == [(page, LUNCH)]
    inkd.restart()
    assert corrected(inkd, page) == [("Zermatt", LUNCH)]


def test_a_correction_comes_back_with_its_backup(inkd):
    page = add(inkd)
    inkd.call("word.correct", page=page, word=LUNCH, text="Zermatt")
    backup = b"".join(inkd.pipeline.saver.backup()[1])
    inkd.call("word.revert", page=page, word=LUNCH)
    upload = inkd.call("restore.begin")
    inkd.call("restore.write", **upload, data=backup)
    inkd.call("restore.finish", **upload)
    assert found(inkd, "Zermatt") == [(page, LUNCH)]
