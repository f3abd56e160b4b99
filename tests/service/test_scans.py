import io
import shutil
import sqlite3
import struct
import zlib
from contextlib import closing

import numpy as np
import pytest
from PIL import Image

from inkd.demo.handwriting import write_word
from inkd.ink import Box, bounds
from inkd.service import scans
from inkd.service.errors import RequestError
from inkd.service.scans import jobs
from inkd.store.salvage import salvage
from tests.support.scanned import scan

SCAN = scan("the garden was quiet\nwe left the garden today", dpi=120)
DOTS_PER_MM = 120 / 25.4
IMAGE = SCAN.encoded(dpi=(120, 120))


def line(*texts, text=""):
    words = [{"box": [100 * n, 10, 100 * n + 90, 40], "text": word} for n, word in enumerate(texts)]
    return {"box": [0, 10, 600, 40], "text": text, "words": words}


def is_on(hit, box):
    x0, y0, x1, y1 = hit["box"]
    return box.x0 < (x0 + x1) / 2 < box.x1 and box.y0 < (y0 + y1) / 2 < box.y1


@pytest.fixture
def without_extra(monkeypatch):
    """Which also spares the analysis."""
    monkeypatch.setattr(scans, "find_spec", lambda _: None)


@pytest.fixture
def page(without_extra, inkd):
    return inkd.call("scan.add", image=IMAGE, notebook="old")["page"]


def found(inkd, text, **options):
    return [(hit["box"][0] // 100, hit["score"]) for hit in inkd.call("search", text=text, **options)["hits"]]


def test_a_sideways_photo_is_searched_upright_also_after_its_analysis_is_damaged(inkd):
    exif, file = Image.Exif(), io.BytesIO()
    exif[0x112] = 6
    Image.fromarray(np.rot90(SCAN.grey)).save(file, "JPEG", exif=exif, quality=95)
    page = inkd.call("scan.add", image=file.getvalue())["page"]
    first, second = SCAN.boxes("garden")

    def check():
        hits = inkd.call("search", region={"page": page, "box": list(first)}, threshold=0, limit=2)["hits"]
        assert is_on(hits[0], first) and is_on(hits[1], second) and hits[1]["strokes"] == []

    check()
    shown = inkd.call("page.get", page=page)
    assert shown["scan"] and shown["background"]["box"] == [0, 0, *SCAN.grey.shape[::-1]]
    assert len(shown["lines"]) == 2
    [stored] = (inkd.folder / "index/scans").iterdir()
    stored.write_bytes(stored.read_bytes()[:-100])
    inkd.restart()
    check()
    inkd.call("page.delete", page=page)
    assert inkd.call("search", region={"page": page, "box": list(first)}, threshold=0)["hits"] == []


@pytest.mark.parametrize(("lying", "rotation"), [(90, 90), (180, 180), (0, 270)])
def test_a_rotated_scan_is_searched_where_its_writing_is_upright(inkd, lying, rotation):
    image = SCAN._replace(grey=np.rot90(SCAN.grey, lying // 90)).encoded()
    page = inkd.call("scan.add", image=image)["page"]
    inkd.call("page.rotate", page=page, degrees=rotation)
    marked = np.zeros(SCAN.grey.shape, int)
    for number, box in enumerate(SCAN.boxes("garden"), 1):
        marked[box.y0 : box.y1, box.x0 : box.x1] = number
    places = (np.argwhere(np.rot90(marked, lying // 90) == number)[:, ::-1] for number in (1, 2))
    first, second = (Box(*each.min(0).tolist(), *each.max(0).tolist()) for each in places)
    hits = inkd.call("search", region={"page": page, "box": list(first)}, threshold=0, limit=2)["hits"]
    assert is_on(hits[1], second)


def test_an_oversized_image_is_refused_by_its_header(inkd):
    header = b"IHDR" + struct.pack(">II", 9000, 9000) + IMAGE[24:29]
    with pytest.raises(RequestError, match="the limit is 65,000,000"):
        inkd.call("scan.add", image=IMAGE[:12] + header + struct.pack(">I", zlib.crc32(header)) + IMAGE[33:])
    assert inkd.call("page.list")["pages"] == []


def test_without_the_extra_a_scan_is_kept_and_analysed_once_it_is_there(inkd, page, monkeypatch):
    assert "pip install '.[scans]'" in inkd.call("page.get", page=page)["notice"]
    with pytest.raises(RequestError, match="EXTRAS=scans"):
        inkd.call("search", region={"page": page, "box": [0, 0, 99, 99]})
    monkeypatch.setattr(scans, "find_spec", lambda _: True)
    inkd.restart()
    inkd.call("sync")
    assert len(inkd.call("page.get", page=page, brief=True)["lines"]) == 2


def test_typed_search_finds_any_script_and_symbol(inkd, page):
    inkd.call("scan.transcribe", page=page, lines=[line("Счёт,", "£", "ǂkhoa", "café", "cafe", "&")])
    assert found(inkd, "счёт") == [(0, 1)]
    assert found(inkd, "£") == [(1, 1)]
    assert found(inkd, "&") == [(5, 1)]
    assert found(inkd, "£ ǂkhoa") == [(1, 1)]
    assert found(inkd, "café") == [(3, 1), (4, 0.9)]
    assert found(inkd, "ǂkh*") == [(2, 1)]
    assert found(inkd, "$") == found(inkd, "cafe", notebook="default") == []
    assert found(inkd, "cofe", threshold=0, limit=1)[0][1] < 0.5
    inkd.call("scan.transcribe", page=page, lines=[line("", "", text="a whole line")])
    assert found(inkd, "café") == [] and len(found(inkd, "whole")) == 1


def test_the_model_reads_only_what_is_not_typed(inkd, page, monkeypatch):
    monkeypatch.setattr(scans, "find_spec", lambda _: True)
    monkeypatch.setattr(jobs, "analyse", lambda _: b"")
    monkeypatch.setattr(jobs, "read", lambda *_: [[[("mill", 0.81), ("will", 0.1)]] * 2])
    inkd.call("scan.transcribe", page=page, lines=[line("the", "")])
    assert found(inkd, "mill") == []
    inkd.store.models.put("old", b"a model")
    assert inkd.call("page.get", page=page)["lines"][0]["text"] == "the mill"
    assert found(inkd, "mill") == [(1, 0.9)] and found(inkd, "will") == []
    words = inkd.call("scan.transcription", page=page)["lines"][0]["words"]
    assert [(word["text"], word.get("guess")) for word in words] == [("the", None), ("", "mill")]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([line("\\acute{e")], "line 1"),
        ([{"box": [9000, 0, 9100, 10]}], "outside"),
        ([{"box": [0, 0, 1]}], "box must be"),
        ([line(7)], "must be text"),
        ("text", "must be a list"),
    ],
)
def test_a_faulty_transcription_leaves_the_earlier_one(inkd, page, lines, message):
    inkd.call("scan.transcribe", page=page, lines=[line("kept")])
    with pytest.raises(RequestError, match=message):
        inkd.call("scan.transcribe", page=page, lines=lines)
    assert inkd.call("scan.transcription", page=page)["lines"] == [line("kept")]


def test_transcriptions_outlive_a_recovery_and_the_loss_of_their_page(inkd, page):
    inkd.call("scan.transcribe", page=page, lines=[line("mill")])
    inkd.call("scan.transcribe", page=page, lines=[line("will")], author="second")
    (inkd.folder / "inkd.db").unlink()
    inkd.call("check")
    inkd.restart()
    assert inkd.call("scan.compare", page=page, other="second")["distance"] == 1
    inkd.close()
    with closing(sqlite3.connect(inkd.folder / "inkd.db")) as database:
        database.executescript("DELETE FROM pages; PRAGMA journal_mode = DELETE")
    with closing(salvage(bytearray((inkd.folder / "inkd.db").read_bytes())).database) as salvaged:
        (inkd.folder / "inkd.db").write_bytes(salvaged.serialize())
    shutil.rmtree(inkd.folder / "index", ignore_errors=True)
    inkd.open()
    [summary] = inkd.call("page.list")["pages"]
    assert summary["scan"] and summary["authors"] == ["", "second"] and found(inkd, "mill") == [(0, 1)]


def test_handwriting_on_a_scan_is_read_and_found_in_pixels(inkd, page):
    written = write_word("invoice", seed=1)
    ink = [stroke.scaled(DOTS_PER_MM) for stroke in written]
    number = inkd.call("annotation.add", page=page, kind="ink", strokes=[s.to_wire() for s in ink])
    region = {"page": page, "box": list(bounds(ink).grown(5))}
    for query in ({"text": "invoice"}, {"ink": [s.to_wire() for s in written]}, {"region": region}):
        [hit] = inkd.call("search", **query)["hits"]
        assert hit["annotation"] == number["annotation"]
        assert hit["box"] == pytest.approx(list(bounds(ink)), abs=3)
    with pytest.raises(RequestError, match="only as annotations"):
        inkd.call("page.append", page=page, strokes=[ink[0].to_wire()])
