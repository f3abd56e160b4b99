import gzip
import io
import json
import re
import subprocess
import tracemalloc
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from markdown_it import MarkdownIt
from PIL import Image

from inkd.formats import FormatError, format_for_output, png
from inkd.formats.extras import FULL_COPIES
from inkd.ink import Annotation, Background, Box, Line, Page, Stroke, Word, extras_to_wire
from tests.support.needs import program
from tests.support.sheets import AWKWARD, full_page, typed, written

PIXELS_PER_MM = 8
RENDERERS = {
    "svg": ("rsvg-convert", "-d", "203.2", "-p", "203.2"),
    "pdf": ("pdftoppm", "-r", "203.2", "-png"),
}


def rendered(name, page):
    data = written(name, [page])
    if name in RENDERERS:
        tool, *options = RENDERERS[name]
        data = subprocess.run([program(tool), *options], input=data, capture_output=True, check=True).stdout
    return Image.open(io.BytesIO(data)).convert("RGB")


@pytest.mark.parametrize("name", ["png", "svg", "pdf"])
@pytest.mark.parametrize(("rotation", "image"), [(0, "PNG"), (90, "JPEG"), (180, "JPEG"), (270, "PNG")])
def test_a_picture_shows_rotation_background_light_ink_and_visible_annotations(name, rotation, image):
    upright = rendered(name, full_page(rotation, image)).rotate(rotation, expand=True)
    assert upright.size == pytest.approx((800, 480), abs=1)

    def around(x, y, reach=2):
        left, top = (x + 20) * PIXELS_PER_MM, (y + 10) * PIXELS_PER_MM
        pixels = np.array(upright.crop((left - reach, top - reach, left + reach, top + reach)))
        return min(pixels.reshape(-1, 3).tolist(), key=sum)

    assert around(0, 0) == pytest.approx([255, 0, 0], abs=8)
    assert around(0, 30) == pytest.approx([0x1B, 0x2A, 0x4A], abs=8)
    assert around(0, 40) == pytest.approx([0x1C, 0x75, 0x60], abs=8)
    assert around(45, 0) == pytest.approx([255, 240, 166], abs=8)
    assert around(65, 0) == pytest.approx([255, 255, 255], abs=8)
    assert max(around(57, 32, reach=130)) < 130, "the note's text is missing"


@pytest.mark.parametrize("name", ["png", "svg", "pdf"])
def test_a_dot_far_from_the_origin_shows(name):
    assert rendered(name, Page([Stroke.of([-9e7], [9e7])])).convert("L").getextrema()[0] < 128


@pytest.mark.parametrize("name", FULL_COPIES)
def test_a_copy_keeps_what_the_owner_added_and_the_ink_as_written(read, name):
    page = full_page(270)
    [copy] = read(written(name, [replace(page, strokes=[], as_written=page.strokes)]))
    assert (copy.title, extras_to_wire(copy)) == (AWKWARD, extras_to_wire(page))
    assert len(extras_to_wire(copy)) == 6
    assert [stroke.to_wire() for stroke in copy.strokes] == [page.strokes[0].to_wire()]


@pytest.mark.parametrize(
    ("extras", "cause"),
    [
        ([], "JSON object"),
        ({"rotation": 45}, "rotation"),
        ({"rejected": [1]}, "no stroke 1"),
        ({"fixes": [{"word": [0], "text": 3}]}, r"fixes\[0\]: text"),
        ({"annotations": [{"kind": "note", "box": [0, 0, 1e99, 1]}]}, r"annotations\[0\]: box"),
        ({"background": {"box": [0, 0, 1, 1], "image": "?"}}, "image is damaged"),
    ],
)
def test_damaged_extras_are_named(read, extras, cause):
    with pytest.raises(FormatError, match=cause):
        read(json.dumps({"strokes": [{"x": [1], "y": [1]}], "inkd": extras}))


def test_an_error_in_a_json_document_names_its_page(read):
    with pytest.raises(FormatError, match="page 2: rotation"):
        read(written("json", [Page([]), Page([], rotation=45)]))


def test_inkml_ties_each_word_to_its_traces():
    root = ElementTree.fromstring(written("inkml", [typed("a"), typed("one <two>")]))
    traces = {
        trace.get("{http://www.w3.org/XML/1998/namespace}id"): trace for trace in root.iterfind(".//{*}trace")
    }
    word = root.findall(".//{*}traceView/..")[-1]
    assert len(traces) == 3
    assert word.findtext("{*}annotation[@type='transcription']") == "<two>"
    assert traces[word.find("{*}traceView").get("traceDataRef")[1:]].text == "35 10, 55 16"


@pytest.mark.parametrize("name", ["inkml", "svg", "xopp"])
def test_text_stays_text_in_xml(name):
    page = typed(AWKWARD, title=AWKWARD, annotations=[Annotation("note", Box(0, 0, 200, 50), text=AWKWARD)])
    data = written(name, [page])
    root = ElementTree.fromstring(gzip.decompress(data) if name == "xopp" else data)
    assert root.find(".//{*}b") is None
    assert "&amp; ]]>" in "".join(root.itertext())


def test_an_svg_with_everything_reads_back_as_its_ink(read):
    [page] = read(written("svg", [full_page(90)]))
    assert [stroke.to_wire() for stroke in page.strokes] == [full_page().strokes[0].to_wire()]


def test_xournal_keeps_positions_and_dots(read):
    strokes = [Stroke.of([10, 50, 60], [20, 30, 280], pressure=[0, 1, 1]), Stroke.of([5], [6])]
    [page] = read(written("xopp", [Page(strokes)]))
    assert np.allclose(
        [stroke.box for stroke in page.strokes], [stroke.box for stroke in strokes], atol=0.001
    )


@pytest.mark.parametrize(
    "text",
    [
        "# a",
        "1. a",
        "2) a",
        "- a",
        "+ a",
        "===",
        "> a",
        "```",
        "*a* _b_ ~~c~~",
        "![a](b) <i>&lt;",
        "a | b \\",
        "[a]: b",
    ],
)
def test_text_stays_text_in_markdown(text):
    page = typed(text, text, title=text, annotations=[Annotation("note", Box(0, 0, 9, 9), text=text)])
    tokens = MarkdownIt("js-default", {"html": True}).parse(written("md", [page]).decode())
    assert [token.tag for token in tokens if token.nesting == 1] == ["h1", "p", "blockquote", "p"]
    shown = [child for token in tokens for child in token.children or () if child.type != "hardbreak"]
    assert [(child.type, child.content) for child in shown] == [("text", text)] * 4


def test_markdown_has_a_picture_only_of_what_is_not_text():
    page = typed("only words")
    drawn = replace(page, strokes=[*page.strokes, Stroke.of([0, 9], [0, 9])])
    assert [b"data:image/png" in written("md", [each]) for each in (page, drawn)] == [False, True]


def test_a_thumbnail_fits_its_size():
    sizes = [Image.open(io.BytesIO(png.thumbnail(full_page(turn), 100))).size for turn in (0, 90)]
    assert sizes == [(100, 60), (90, 150)]


@pytest.mark.parametrize("name", ["png", "pdf", "xopp"])
def test_a_damaged_background_is_named(name):
    with pytest.raises(FormatError, match="background"):
        written(name, [Page([], background=Background(Box(0, 0, 9, 9), b"not an image"))])


@pytest.mark.parametrize("name", ["inkml", "json", "pdf", "xopp", "svg"])
def test_pages_are_not_kept_in_memory(name, tmp_path, monkeypatch):
    monkeypatch.setattr("inkd.formats.svg_writer._MOST_IN_MEMORY", 1)
    write, random = format_for_output(Path(), name).write, np.random.default_rng(1)

    def peak(count):
        with (tmp_path / "out").open("wb") as file:
            tracemalloc.start()
            write((Page([Stroke.of(*random.uniform(0, 99, (2, 500)))]) for _ in range(count)), file)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    written(name, [Page([])])
    assert peak(45) - peak(15) < 30 * 1500


def pdf_text(pages, *options):
    command = [program("pdftotext"), *options, "-", "-"]
    done = subprocess.run(command, input=written("pdf", pages), capture_output=True, check=True)
    assert done.stderr == b""
    return done.stdout.decode()


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_pdf_text_lies_on_its_words(rotation):
    page = typed("alpha beta", "gamma", rotation=rotation)
    sheet = Box(0, 0, 210, 297).turned(rotation)
    found = ElementTree.fromstring(pdf_text([page], "-bbox")).findall(".//{*}word")
    boxes = {word.text: [float(edge) * 25.4 / 72 for edge in word.attrib.values()] for word in found}
    for word in (word for line in page.lines for word in line.words):
        expected = np.subtract(word.box.turned(rotation), sheet[:2] * 2)
        assert boxes[word.text] == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("naïve (Ελλάδα) नमस्ते", "naïve (Ελλάδα) नमस्ते"),
        ("سلام دنیا خوب", "سلام دنیا خوب"),
        ("שלום עולם", "שלום עולם"),
        ("日本語 の 𠮷野家", "日本語の𠮷野家"),
        ("안녕 하세요", "안녕 하세요"),
    ],
)
def test_a_phrase_in_any_script_is_found_in_a_pdf(text, phrase):
    assert phrase in pdf_text([typed("first page"), Page([]), typed(text, title=AWKWARD)]).split("\f")[2]


def test_a_phrase_is_found_across_wide_spaces():
    words = [
        Word(text, Box(10 + 30 * n, 10, 30 + 30 * n, 16)) for n, text in enumerate(["one", "two", "three"])
    ]
    assert "one two three" in pdf_text([Page([], lines=[Line("", Box(10, 10, 90, 16), words)])])


@pytest.mark.parametrize("columns", [False, True])
def test_japanese_is_found_in_a_pdf_in_rows_and_in_columns(columns):
    def line(text, number):
        words = []
        for n, character in enumerate(text):
            x, y = (150 - 14 * number, 20 + 11 * n) if columns else (20 + 11 * n, 20 + 14 * number)
            # Handwritten characters differ in size, and a comma keeps to a corner.
            width, height = {"一": (8, 1), "、": (1.5, 1.5), "っ": (4, 4), "り": (4, 8)}.get(
                character, (8, 8)
            )
            left, top = x + (8 - width) * (1 if character == "、" and columns else 0.5), y + (8 - height) / 2
            words.append(Word(character, Box(left, top, left + width, top + height)))
        return Line(text, words[0].box, words)

    texts = ["一つ、東京へ行った", "駅より歩く", "一日"]
    found = pdf_text([Page([], lines=[line(text, n) for n, text in enumerate(texts)])])
    assert found.split() == texts


def test_a_note_is_found_in_a_pdf():
    note = Annotation("note", Box(0, 0, 150, 50), text="please say שלום to them")
    assert re.search("please say.*שלום.*to them", pdf_text([Page([], annotations=[note])]))
