import io
import zipfile
from pathlib import Path

import pypdfium2
import pytest
from PIL import Image

from inkd.formats import format_for_output
from inkd.ink import Box, Line, Page, Word
from tests.support.scanned import scan

TEXT = "the garden by the river\nthe river by the garden\nby the garden river"


def save(name, seed=0, text=TEXT):
    """An image and its words, in which a symbol stands for one."""
    made = scan(text, seed=seed, dpi=100)
    Path(f"{name}.png").write_bytes(made.encoded(dpi=(100, 100)))
    rows = ["\t".join([*map(str, box), word.replace("river", "ǂrívér")]) for word, box in made.words]
    Path(f"{name}.tsv").write_text("\r\n".join(["x0\ty0\tx1\ty1\ttext", *rows]), "utf-8-sig")
    return made


def imported(cli, *arguments):
    return cli.json("import", *arguments)["pages"]


def test_a_scanned_pdf_is_a_scan_and_a_typeset_one_is_not_unless_asked(cli):
    Image.new("L", (200, 300), 230).save("scanned.pdf")
    with Path("typeset.pdf").open("wb") as file:
        word = Word("lease", Box(10, 10, 30, 15))
        format_for_output(Path("a.pdf")).write([Page([], lines=[Line(*word[:2], [word])])], file)
    assert ["scan" in page for page in imported(cli, "scanned.pdf", "typeset.pdf")] == [True, False]
    assert imported(cli, "scanned.pdf", "typeset.pdf") == []
    assert "scan" not in imported(cli, "--as", "background", "scanned.pdf")[0]


def test_a_transcribed_scan_is_shown_exported_and_copied(cli):
    made = save("letter", seed=9)
    page = imported(cli, "letter.png", "--notebook", "letters")[0]["page"]
    cli("scans", "load", "letter.tsv")
    assert cli("text", page).out.splitlines() == TEXT.replace("river", "ǂrívér").splitlines()
    assert "a scan of" in cli("show", page).out
    assert "Drew 3 hits" in cli("search", "garden", "--notebook", "letters", "--picture", "hits.png").out

    Path("other.tsv").write_text(Path("letter.tsv").read_text().replace("garden", "warden", 1))
    assert "--replace" in cli("scans", "load", "other.tsv", "--page", page, status=2).err
    cli("scans", "load", "other.tsv", "--page", page, "--author", "second")
    assert "1 edit in" in cli("scans", "compare", page, "second").out

    cli("export", page, "-o", "letter.pdf")
    sheet, points = pypdfium2.PdfDocument("letter.pdf")[0], 72 / 100
    assert sheet.get_width() == pytest.approx(made.grey.shape[1] * points, abs=1)
    x0, y0, x1, y1 = made.boxes("garden")[0].scaled(points)
    top = sheet.get_height()
    assert sheet.get_textpage().get_text_bounded(x0 + 1, top - y1, x1 - 1, top - y0).strip() == "garden"

    original = cli.json("show", page)
    for name in ("copy.inkml", "copy.json"):
        cli("export", page, "-o", name)
        assert imported(cli, name) == []
        copy = cli.json("show", imported(cli, name, "--again", "--notebook", "copies")[0]["page"])
        assert all(copy[key] == original[key] for key in ("scan", "background", "authors", "lines"))

    cli("export", "--notebook", "letters", "--format", "page", "-o", "corpus.zip")
    with zipfile.ZipFile("corpus.zip") as corpus:
        assert Image.open(io.BytesIO(corpus.read(f"page-{page}-letter.png"))).size == made.grey.shape[::-1]
        corpus.extractall("corpus")
    cli("scans", "load", "corpus", "--author", "third")
    assert cli.json("scans", "compare", page, "third")["distance"] == 0


def test_a_trained_collection_reads_later_scans_also_after_a_restore(cli, daemon):
    for seed in range(3):
        save(f"diary{seed}", seed)
    imported(cli, *Path().glob("*.png"), "--notebook", "diary")
    assert "is transcribed" in cli("scans", "train", "--notebook", "diary", status=2).err
    cli("scans", "load", ".")
    assert "Learned 4 words from 3 pages" in cli("scans", "train", "--notebook", "diary").out
    cli("backup", "notes.zip")
    next((daemon.data / "models").iterdir()).unlink()
    cli("restore", "notes.zip")
    save("later", seed=7, text="the garden by the river\nby the river garden")
    page = imported(cli, "later.png", "--notebook", "diary")[0]["page"]
    assert "ǂrívér" in cli("text", page).out
    assert page in [hit["page"] for hit in cli.json("search", "ǂrívér", "--notebook", "diary")["hits"]]
    loaded = Path(f"/proc/{daemon.process.pid}/maps").read_text()
    assert not any(f"/{name}/" in loaded for name in ("scipy", "skimage", "sklearn"))
