import io

import pytest
from PIL import Image

from inkd.client import Client
from inkd.demo.handwriting import write_page


@pytest.fixture
def client(daemon):
    with Client(daemon.socket) as client:
        yield client


def test_a_note_from_start_to_bin(cli, client):
    page = client.add_page([])
    text = "call [red]Ada\x1b[2J\ntomorrow"
    note = cli.json("annotations", "add", page, "note", "--box", "20,30", "--text", text)["annotation"]
    cli("annotations", "move", note, "-5", "2.5")
    cli("annotations", "hide", note)
    row = cli("annotations", "list", page).out.splitlines()[1]
    assert (
        " ".join(row.split())
        == rf"{note} note, hidden {page}:15.0,32.5,65.0,72.5 call [red]Ada\x1b[2J tomorrow"
    )
    hit = cli("search", "tomorrow").out
    assert f"annotation {note}" in hit and "call [red]Ada" in hit and "\x1b" not in hit
    cli("search", "tomorrow", "--picture", "hit.png")
    cli("annotations", "show", note)
    cli("annotations", "edit", note, "done")
    cli("annotations", "delete", note)
    assert cli("annotations", "list", page).out == "No annotations.\n"
    cli("annotations", "restore", note)
    assert [(each["text"], each["hidden"]) for each in client.annotations(page)] == [("done", False)]
    assert "needs a box" in cli("annotations", "add", page, "highlight", status=2).err


def test_a_document_is_found_by_the_handwriting_put_on_it(cli, client):
    written = client.add_page([stroke.to_wire() for stroke in write_page("check harbour", seed=3).strokes])
    cli("export", written, "-o", "remark.inkml")
    cli("page", "delete", written)
    file = io.BytesIO()
    Image.new("RGB", (210, 297), "green").save(file, "PNG")
    [page], _ = client.add_document(file.getvalue(), title="lease")
    cli("annotations", "add", page, "ink", "--ink", "remark.inkml")
    assert f"page {page} in default: lease" in cli("search", "harbour").out
    shown = cli("show", page).out
    assert "a background of 210 × 297 mm" in shown and "harbour" in shown

    assert cli.json("page", "rotate", page) == {"rotation": 90}
    assert cli.json("page", "rotate", page, "-180") == {"rotation": 270}
    cli("show", page, "-o", "page.png")
    with Image.open("page.png") as picture:
        assert picture.width > picture.height
        assert picture.convert("RGB").getpixel((picture.width // 2, picture.height // 2)) == (0, 128, 0)
