import gzip
import json

import pytest

from inkd.formats import FormatError, read_pages
from inkd.formats.source import UnknownFormat
from tests.support.livescribe import notebook as zipped

STROKES = [{"x": [1, 2], "y": [3, 4]}]
LINE = json.dumps({"writer": "w", "strokes": STROKES}) + "\n"


def test_the_writer_is_the_notebook_unless_one_is_named(read):
    pages = read(LINE + "\n" + json.dumps({"writer": "w", "notebook": "n", "strokes": []}))
    assert [page.notebook for page in pages] == ["w", "n"]


@pytest.mark.parametrize("value", [STROKES, {"strokes": STROKES}, [{"strokes": STROKES}]])
@pytest.mark.parametrize("indent", [None, 2])
def test_plain_json_is_read_too(read, value, indent):
    [page] = read(json.dumps(value, indent=indent))
    assert [stroke.to_wire() for stroke in page.strokes] == STROKES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        pytest.param(content, message, id=message)
        for content, message in [
            ("", "it is empty"),
            ("<html/>", "none of the formats"),
            (LINE + '{"strokes": [', "line 2, column 14: damaged JSON"),
            (LINE + '{"strokes": [{"x": [1], "y": []}]}', "line 2: stroke 0: x has 1 values but y has 0"),
            ('{"strokes": [{"x": [NaN], "y": [1]}]}', "NaN"),
            (zipped({"content.xml": "<xournal/>"})[:-9], "damaged ZIP"),
            ('{"strokes": ' + "[" * 100_000, "nested too deeply"),
            (gzip.compress(LINE.encode() * 500)[:-9], "damaged gzip"),
            ('<!DOCTYPE ink [<!ENTITY a "1 1">]><ink><trace>&a;</trace></ink>', "XML entities"),
        ]
    ],
)
def test_a_bad_file_is_refused_with_the_cause(read, content, message):
    with pytest.raises(FormatError, match=message):
        read(content)


@pytest.mark.parametrize("start", [b"<ink>", LINE.encode()])
def test_a_gzip_bomb_is_refused(read, start):
    with pytest.raises(FormatError, match="100 times its size"):
        read(gzip.compress(start) + gzip.compress(b" " * 2**20) * 20)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(FormatError, match="gone: No such file"):
        list(read_pages(tmp_path / "gone"))


def test_a_zip_bomb_is_refused(read):
    with pytest.raises(FormatError, match="100 times its size"):
        read(zipped({"content.xml": b"<xournal>" + b" " * 20 * 2**20}))


@pytest.mark.parametrize(
    "content",
    [
        "<!DOCTYPE html><p>open<br>",
        '{"name": 1}',
        "<!-- a --> # Notes",
        ".TH MAN 1",
        zipped({"content.xml": "<a/>"}),
    ],
    ids=["html", "json", "markdown", "troff", "zip"],
)
def test_other_files_are_unknown_rather_than_damaged(read, content):
    with pytest.raises(UnknownFormat, match=r"FILE\.DAT"):
        read(content)


@pytest.mark.parametrize(
    "template",
    [
        '<ink><annotation type="title">TITLE</annotation><trace>1 1</trace></ink>',
        '{"title": "TITLE", "strokes": []}',
        '.SEGMENT WORD 0 OK "TITLE"\r\n.PEN_DOWN\r\n1 1\r\n',
    ],
    ids=["inkml", "jsonl", "unipen"],
)
@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Café “größer” 5 €", "cp1252"),
        ("Заметки о встрече в понедельник", "cp1251"),
        ("Заметки", "cp1251"),
        ("月曜日の会議のメモです", "cp932"),
        ("Café 会議", "utf-16"),
    ],
)
def test_an_undeclared_encoding_is_worked_out(read, notes, template, title, encoding):
    [page] = read(template.replace("TITLE", title).encode(encoding))
    assert page.title == title
    assert any(f"guessed the encoding {encoding}" in note for note in notes) == (encoding != "utf-16")


def test_a_stray_byte_does_not_spoil_the_rest(read):
    [page] = read('{"title": "Größe über Maß'.encode() + b'\xb7", "strokes": []}')
    assert page.title == "Größe über Maß·"
