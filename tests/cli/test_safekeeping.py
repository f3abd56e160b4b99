import io
import random
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

DOT = [{"x": [1.0], "y": [2.0]}]


def titles(daemon):
    return [page["title"] for page in daemon.call("page.list")["pages"]]


def sql(daemon, script):
    with closing(sqlite3.connect(daemon.data / "inkd.db", isolation_level=None)) as database:
        return database.execute(script).fetchall()


def test_a_restore_brings_back_everything_and_can_be_undone(cli, daemon):
    scan, image = daemon.data / "scans/é 1.png", random.Random(0).randbytes(2_500_000)
    scan.parent.mkdir()
    scan.write_bytes(image)
    sql(daemon, "CREATE TABLE later AS SELECT 'kept' AS note")
    daemon.call("page.add", strokes=DOT, title="before")
    assert cli.json("backup", "notes.zip")["pages"] == 1

    scan.write_bytes(b"changed")
    sql(daemon, "DELETE FROM later")
    after = daemon.call("page.add", strokes=DOT, title="after")["page"]
    listener = daemon.subscriber("stroke")
    aside = Path(cli.json("restore", "notes.zip")["set_aside"])
    assert (titles(daemon), scan.read_bytes()) == (["before"], image)
    assert sql(daemon, "SELECT * FROM later") == [("kept",)]
    assert (aside / "scans/é 1.png").read_bytes() == b"changed"
    assert daemon.call("page.add", strokes=DOT)["page"] == after + 1
    assert listener.wait_for("stroke")[0]["page"] == after + 1

    cli("restore", aside / "inkd.db")
    assert titles(daemon) == ["before", "after"]
    assert "all is sound" in cli("check").out


def repacked(good, change, *extra):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(good)) as old, zipfile.ZipFile(output, "w") as new:
        if change:
            new.writestr("inkd.db", change(old.read("inkd.db")))
        for name in extra:
            new.writestr(name, "text")
    return output.getvalue()


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda good: b"", "is empty"),
        (lambda good: b"shopping list", "not an inkd backup"),
        (lambda good: good[:-30], "cut short"),
        (lambda good: good[:9000] + b"flip" + good[9004:], "Bad CRC"),
        (lambda good: repacked(good, None, "letter.txt"), "without inkd.db"),
        (lambda good: repacked(good, bytes, "../letter.txt"), "outside its folder"),
        (lambda good: repacked(good, lambda db: db[:63] + b"\x63" + db[64:]), "newer inkd"),
        (lambda good: repacked(good, lambda db: db[:-5000]), "malformed"),
    ],
)
def test_a_bad_backup_is_refused_with_its_cause(cli, daemon, spoil, cause):
    cli("backup", "good.zip")
    Path("bad.zip").write_bytes(spoil(Path("good.zip").read_bytes()))
    daemon.call("sync")
    before = titles(daemon), sorted(daemon.data.rglob("*"))
    assert cause in cli("restore", "bad.zip", status=2).err
    assert (titles(daemon), sorted(daemon.data.rglob("*"))) == before


def test_a_backup_replaces_only_a_backup(cli):
    Path("letter.txt").write_text("Dear")
    assert "not an inkd backup" in cli("backup", "letter.txt", status=2).err
    assert "No such file" in cli("backup", "nowhere/notes.zip", status=2).err
    cli("backup", "notes.zip")
    cli("backup", "notes.zip")
    assert sorted(path.name for path in Path().iterdir()) == ["letter.txt", "notes.zip"]
    assert Path("letter.txt").read_text() == "Dear"
