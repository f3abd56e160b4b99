import gzip
import json
from pathlib import Path

import pytest
from PIL import Image

from inkd.cli.app import COMMANDS
from inkd.demo.handwriting import write_page, write_word
from inkd.ink import bounds

WRITTEN = write_page("please send the invoice before Friday\nlunch by the harbour", seed=1)
INVOICE = WRITTEN.words[3].strokes
DASHES = [{"x": [0, 5], "y": [y, y]} for y in range(4)]


def wire(strokes):
    return [stroke.to_wire() for stroke in strokes]


def save(name, *pages):
    Path(name).write_text("".join(json.dumps(page) + "\n" for page in pages))
    return name


@pytest.fixture(scope="module")
def letter(daemon):
    page = daemon.call("page.add", strokes=wire(WRITTEN.strokes), notebook="post", title="Letter")["page"]
    daemon.call("sync")
    return page


@pytest.fixture
def example(cli):
    return save("example.json", {"strokes": wire(write_word("invoice", seed=9))})


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(cli, command):
    assert f"Usage: inkd-cli {command}" in cli(command, "--help").out


def test_json_is_the_sockets_result(cli, daemon, letter):
    assert cli.json("status")["pages"] == daemon.call("status")["pages"]
    assert cli.json("pages") == json.loads(cli("pages", "--json").out) == daemon.call("page.list")
    assert cli.json("show", letter) == daemon.call("page.get", page=letter)
    assert cli.json("notebooks") == daemon.call("notebook.list")


def test_search_finds_the_word_and_draws_it(cli, letter, example):
    best = cli.json("search", "--ink", example)["hits"][0]
    assert (best["page"], best["strokes"]) == (letter, list(INVOICE))
    drawn = cli("search", "--ink", example, "--limit", 1).out
    assert "Letter" in drawn and "━" in drawn
    assert sum("⠁" <= character <= "⣿" for character in drawn) > 50
    cli("search", "--ink", example, "--picture", "hits.png")
    assert Image.open("hits.png").convert("L").getextrema()[0] < 100


def test_search_by_region(cli, letter):
    box = ",".join(map(str, bounds(WRITTEN.strokes[number] for number in INVOICE).grown(0.5)))
    assert cli.json("search", "--region", f"{letter}:{box}")["hits"][0]["strokes"] == list(INVOICE)


def test_no_hits_is_status_1(cli, letter):
    other = save("other.json", {"strokes": wire(write_word("WXYZ789", seed=1))})
    assert cli.json("search", "--ink", other, status=1) == {"hits": []}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["search"], "exactly one"),
        (["search", "--region", "1:2,3"], "is not like"),
        (["search", "--ink", "gone.svg"], "gone.svg: No such file"),
        (["show", "9999"], "9999"),
        (["show", "9" * 30], "cannot be sent"),
        (["export", "-o", "notes.doc"], "none of the formats"),
        (["export", "-o", "gone/notes.svg"], "gone/notes.svg: No such file"),
        (["record", "raw", "--device", "quill"], "unknown device"),
        (["--socket", "gone.sock", "status"], "gone.sock is not running"),
        (["--socket", "gone.sock", "pages"], "gone.sock is not running"),
    ],
)
def test_an_error_is_status_2_with_its_cause(cli, letter, arguments, message):
    assert message in cli(*arguments, status=2).err


def test_watches_come_and_go_by_name_or_number(cli, example):
    first = cli.json("watch", "add", "bills", "--ink", example)["watch"]
    cli("watch", "add", "2099", "--ink", example)
    assert "bills" in cli("watch", "list").out
    cli("watch", "remove", first)
    cli("watch", "remove", "2099")
    assert cli.json("watch", "list") == {"watches": []}


def test_page_edits(cli, daemon):
    page = daemon.call("page.add", strokes=DASHES, notebook="edits")["page"]

    def listed(*options):
        return [
            (entry["page"], entry["strokes"]) for entry in cli.json("pages", "--notebook", *options)["pages"]
        ]

    rest = cli.json("page", "split", page, 1)["page"]
    assert listed("edits") == [(page, 1), (rest, 3)]
    cli("page", "merge", page, rest)
    cli("page", "rename", page, "Dashes")
    cli("page", "move", page, "moved")
    cli("page", "delete", page)
    assert listed("moved", "--bin") == [(page, 4)]
    cli("page", "restore", page)
    assert "Dashes" in cli("pages", "--notebook", "moved").out


def test_users_text_stays_text(cli, daemon):
    page = daemon.call("page.add", strokes=DASHES, title="[red]:smile:\x1b[2J", notebook="odd")["page"]
    for arguments in (["pages"], ["show", page]):
        assert r"[red]:smile:\x1b[2J" in cli(*arguments).out


@pytest.mark.parametrize("name", ["out.inkml", "OUT.SVG", "out.jsonl.gz"])
def test_export_and_import_again(cli, daemon, letter, name):
    cli("export", letter, "-o", name)
    [copy] = cli.json("import", name, "--again")["pages"]
    own = {"page": copy["page"], "revision": copy["revision"]}
    assert cli.json("show", copy["page"]) == cli.json("show", letter) | own
    daemon.call("page.delete", page=copy["page"])


def test_export_to_a_folder_and_to_standard_output(cli, letter):
    cli("export", "--notebook", "post", "-o", "pictures/", "--format", "png")
    assert Image.open(*Path("pictures").glob(f"page-{letter}-*.png")).format == "PNG"
    cli("export", letter, "-o", "out.inkml.gz")
    assert cli("export", letter).out == gzip.decompress(Path("out.inkml.gz").read_bytes()).decode()


def test_a_failed_export_leaves_the_old_file(cli, letter):
    Path("notes.inkml").write_text("precious")
    cli("export", letter, 9999, "-o", "notes.inkml", status=2)
    assert Path("notes.inkml").read_text() == "precious"
