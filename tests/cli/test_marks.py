import json
from pathlib import Path

from inkd.formats import read_pages
from tests.support.marked import MARK, STRUCK, WIRE

KEPT = MARK - len(STRUCK)


def strokes_in(path):
    return [len(page.strokes) for page in read_pages(path)]


def test_a_correction_is_seen_exported_rejected_and_switched_off(cli, daemon):
    page = daemon.call("page.add", strokes=WIRE, notebook="drafts")["page"]
    assert "garden" not in cli("text", page).out
    assert "garden" in cli("text", page, "--original").out
    assert "after 1 correction" in cli("show", page).out
    cli("search", "garden", status=1)
    heading = cli("search", "garden", "--deleted").out.splitlines()[0]
    assert "deleted" in heading
    region = heading.rpartition("(")[2].rstrip(")")
    assert cli.json("search", "--region", region, "--deleted")["hits"][0]["strokes"] == STRUCK

    assert cli("export", "--clean", "-o", "clean.jsonl").err == ""
    assert cli("export", "--original", "-o", "all.jsonl").err == ""
    assert (strokes_in("clean.jsonl"), strokes_in("all.jsonl")) == ([KEPT], [len(WIRE)])

    cli("marks", "reject", page, MARK)
    assert cli("marks", "list", page).out.splitlines()[1].split()[:3] == [str(MARK), "strike", "rejected"]
    cli("marks", "restore", page, MARK)
    assert "made" in cli("marks", "list", page).out
    cli("marks", "off", "drafts")
    assert "no corrections" in cli("marks", "list", page).out


def test_correct_needs_no_daemon_and_spares_its_input(cli, monkeypatch):
    monkeypatch.setenv("INKD_SOCKET", "absent.sock")
    Path("in.jsonl").write_text(json.dumps({"strokes": WIRE}))
    assert "Made 1 correction" in cli("correct", "in.jsonl", "-o", "out.svg").out
    assert "would replace the original" in cli("correct", "in.jsonl", "-o", "in.jsonl", status=2).err
    assert (strokes_in("in.jsonl"), strokes_in("out.svg")) == ([len(WIRE)], [KEPT])


def test_correct_keeps_the_kind_of_xml(cli):
    Path("in.xml").write_text("<Strokes><XMLStroke><X>1 2</X><Y>3 4</Y></XMLStroke></Strokes>")
    cli("correct", "in.xml", "-o", "out.xml")
    assert "<X>1 2</X>" in Path("out.xml").read_text()
