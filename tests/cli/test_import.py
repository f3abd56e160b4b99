import base64
import io
import itertools
import json
import random
import sys
import zipfile
from pathlib import Path

import pytest
from PIL import Image

from tests.support.daemon import running_daemon

_lengths = itertools.count(5)


def new_page(**labels):
    """Off the store's grid, so that the stored ink differs from the file's."""
    length = next(_lengths) + 1 / 3
    return {"strokes": [{"x": [0, length], "y": [y, y]} for y in range(4)], **labels}


def save(name, *pages):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text("".join(json.dumps(page) + "\n" for page in pages))
    return name


def titles(result):
    return [page["title"] for page in result["pages"]]


@pytest.mark.parametrize(
    ("second", "place"),
    [({"strokes": [{"x": [1], "y": []}]}, "line 2: stroke 0"), (new_page(title="x" * 5000), "page 2: title")],
)
def test_a_bad_file_leaves_nothing_and_stops_nothing(cli, second, place):
    before = cli.json("pages")["pages"]
    files = save("bad.jsonl", new_page(), second), "absent.xml", save("good.jsonl", new_page(title="good"))
    output = cli("--json", "import", *files, status=2)
    result = json.loads(output.out)
    assert f"bad.jsonl: {place}" in output.err and "absent.xml: No such file" in output.err
    assert [each["file"] for each in result["failed"]] == ["bad.jsonl", "absent.xml"]
    assert titles(result) == ["good"]
    assert cli.json("pages")["pages"] == before + result["pages"]
    assert not [page for page in cli.json("pages", "--bin")["pages"] if page["title"] != "binned"]


def test_known_pages_are_skipped(cli, daemon):
    written, grown, binned = new_page(), new_page(), new_page(title="binned")
    by_pen = daemon.call("page.add", **written)["page"]
    first, second = (page["page"] for page in cli.json("import", save("a.jsonl", grown, binned))["pages"])
    daemon.call("page.append", page=first, **new_page())
    daemon.call("page.delete", page=second)
    result = cli.json("import", save("b.jsonl", written, grown, binned, new_page(title="new")))
    assert (titles(result), result["known"]) == (["binned", "new"], [by_pen, first])
    assert "Skipped 4 pages" in cli("import", "b.jsonl").out
    assert len(cli.json("import", "b.jsonl", "--again")["pages"]) == 4


def test_folders_are_read_in_order_and_may_hold_other_things(cli):
    for name in ("10", "9", "more/1", ".hidden", ".trash/1"):
        save(f"notes/{name}.JSONL", new_page(title=name))
    Path("notes/readme.txt").write_text("These are my notes.")
    Image.new("L", (40, 30), "white").save("notes/photo.png")
    assert titles(cli.json("import", "notes")) == ["9", "10", "photo", "more/1"]
    assert "Imported 0 pages. Skipped 4 pages" in cli("import", "notes").out
    assert "none of the formats" in cli("import", "notes/readme.txt", status=2).err


@pytest.mark.parametrize("arguments", [["-"], []])
def test_standard_input(cli, monkeypatch, arguments):
    def pipe(data):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))

    pipe(json.dumps(new_page(title="piped")).encode("utf-16"))
    assert titles(cli.json("import", *arguments)) == ["piped"]
    pipe(b'{"strokes": [{"x": [1]}]}')
    assert "inkd-cli: standard input: " in cli("import", *arguments, status=2).err


def test_an_import_is_whole_or_absent_after_a_crash():
    extras = {
        "rotation": 90,
        "fixes": [{"word": [0, 1], "text": "lines"}],
        "annotations": [{"kind": "note", "box": [0, 0, 30, 20], "text": "remember"}],
    }
    with running_daemon() as daemon:
        finished, abandoned = (daemon.call("import.begin")["transfer"] for _ in range(2))
        daemon.call("import.page", transfer=abandoned, **new_page())
        daemon.call("import.page", transfer=finished, extras=extras, **new_page())
        [number] = daemon.call("import.finish", transfer=finished)["pages"]
        daemon.kill()
        daemon.start()
        assert [page["page"] for page in daemon.call("page.list")["pages"]] == [number]
        page = daemon.call("page.get", page=number)
    assert (page["rotation"], page["annotations"][0]["text"]) == (90, "remember")
    assert "lines" in [word["text"] for line in page["lines"] for word in line["words"]]


def noise(name):
    Image.frombytes("RGB", (120, 90), random.Random(name).randbytes(120 * 90 * 3)).save(name)
    return name


def test_the_copy_of_a_documents_page_is_known(cli, daemon):
    [page] = (each["page"] for each in cli.json("import", noise("scan.png"))["pages"])
    note = daemon.call("annotation.add", page=page, kind="ink", strokes=new_page()["strokes"])
    daemon.call("annotation.update", move=[1 / 3, 2], **note)
    cli("export", str(page), "-o", "copy.json")
    assert cli.json("import", "copy.json") == {"pages": [], "known": [page], "failed": []}
    other = json.loads(Path("copy.json").read_text())["pages"][0]
    other["inkd"]["background"]["image"] = base64.b64encode(Path(noise("other.jpg")).read_bytes()).decode()
    assert titles(cli.json("import", save("other.jsonl", other))) == ["scan"]


def test_a_photograph_does_not_fade_from_copy_to_copy(cli):
    [page] = cli.json("import", noise("photograph.png"))["pages"]
    cli("export", str(page["page"]), "-o", "first.inkml")
    [copy] = cli.json("import", "first.inkml", "--again")["pages"]
    cli("export", str(copy["page"]), "-o", "second.inkml")
    assert Path("second.inkml").read_bytes() == Path("first.inkml").read_bytes()


def test_an_exported_archive_comes_back(cli):
    pages = cli.json("import", save("two.jsonl", new_page(title="one"), new_page(title="two")))["pages"]
    cli("export", *(str(page["page"]) for page in pages), "-o", "copy.zip")
    with zipfile.ZipFile("copy.zip", "a") as archive:
        archive.writestr("settings.json", "{}")
    output = cli("--json", "import", "copy.zip", "--again")
    assert titles(json.loads(output.out)) == ["one", "two"] and "passed over 1" in output.err
    with zipfile.ZipFile("copy.zip", "a") as archive:
        archive.writestr("cut.inkml", "<ink><trace>1 2")
    output = cli("--json", "import", "copy.zip", "--again", status=2)
    assert not json.loads(output.out)["pages"] and "copy.zip: cut.inkml: damaged XML" in output.err


def test_a_blank_notebook_is_the_default(cli):
    [page] = cli.json("import", save("blank.jsonl", new_page(notebook="")))["pages"]
    assert page["notebook"] == "default"
