import json
import zipfile
from pathlib import Path

import pytest

from tests.support.daemon import running_daemon
from tests.support.marked import MARK, STRUCK, WIRE
from tests.support.sheets import AWKWARD, picture


@pytest.fixture(scope="module")
def pages(daemon):
    """With a correction, a rejected mark, marks switched off, and a background."""
    daemon.call("notebook.set", notebook="plain", marks=False)
    made = [
        daemon.call("page.add", strokes=WIRE[start:], notebook=notebook, title=AWKWARD * 9)["page"]
        for start, notebook in enumerate(["drafts", "drafts", "plain"])
    ]
    made += daemon.call("document.add", data=picture(), notebook="scans")["pages"]
    daemon.call("word.correct", page=made[0], word=STRUCK, text="Garten")
    daemon.call("word.correct", page=made[0], word=[MARK - 1], text="港")
    daemon.call("correction.reject", page=made[1], mark=MARK - 1)
    daemon.call("page.rotate", page=made[0], degrees=90)
    daemon.call("annotation.add", page=made[3], kind="ink", strokes=WIRE[:2])
    note = daemon.call("annotation.add", page=made[0], kind="note", box=[5, 50, 40, 70], text="secret")
    daemon.call("annotation.update", **note, hidden=True)
    return made


def library(daemon):
    def anonymous(fields):
        return {
            name: value for name, value in fields.items() if name not in ("page", "annotation", "revision")
        }

    daemon.call("sync")
    found = []
    for entry in daemon.call("page.list")["pages"]:
        for view in ("original", "corrected"):
            page = daemon.call("page.get", page=entry["page"], view=view)
            found.append({**anonymous(page), "annotations": list(map(anonymous, page["annotations"]))})
        if "background" in entry:
            found.append(daemon.call("page.background", page=entry["page"]))
    return found


def test_everything_out_to_inkml_and_into_a_new_library_loses_nothing(cli, daemon, pages):
    assert "--clean leaves them out" in cli("export", "-o", "all.inkml").err
    with running_daemon() as other:
        cli("--socket", other.socket, "import", "all.inkml")
        for copied, original in zip(library(other), library(daemon), strict=True):
            assert copied == original


def test_a_copy_shows_the_corrected_view_and_a_clean_one_has_nothing_else(cli, pages):
    [copy] = json.loads(cli("export", pages[0], "--format", "json").out)["pages"]
    assert (len(copy["strokes"]), len(copy["inkd"]["as_written"])) == (MARK - len(STRUCK), len(WIRE))
    [clean] = json.loads(cli("export", pages[0], "--format", "json", "--clean").out)["pages"]
    assert clean == {**copy, "inkd": {"rotation": 90}}


def test_markdown_has_the_corrected_text_unless_asked(cli, pages):
    corrected, original = (cli("export", pages[0], "--format", "md", *more) for more in ([], ["--original"]))
    assert "港" in corrected.out and "left out of 1 page" in corrected.err
    assert ["Garten" in each.out for each in (corrected, original)] == [False, True]
    assert "secret" not in corrected.out


def test_titles_make_safe_and_distinct_file_names(cli, pages):
    files = cli.json("export", "--notebook", "drafts", "-o", "out/", "--format", "md")["files"]
    assert sorted(files) == sorted(str(path) for path in Path().rglob("*") if path.is_file())
    assert len(files) == 4
    assert files[0].startswith(f"out/page-{pages[0]}-b-a-1-amp-31m-x-日本-")
    assert max(len(name.encode()) for name in files) < 110


def test_a_zip_holds_a_file_a_page(cli, pages):
    cli("export", pages[3], pages[0], pages[3], "-o", "pictures.ZIP", "--format", "png")
    with zipfile.ZipFile("pictures.ZIP") as archive:
        assert [archive.read(name)[1:4] for name in archive.namelist()] == [b"PNG"] * 2


@pytest.mark.parametrize("output", ["new.pdf", "new.zip", "new/"])
def test_a_failed_export_leaves_nothing(cli, pages, output):
    cli("export", 9999, "-o", output, status=2)
    assert list(Path().iterdir()) == []
