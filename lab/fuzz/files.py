"""What users bring: ink files, transcriptions, the notation, images and the config."""

import gzip
import io
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from inkd import notation
from inkd.documents import DocumentError, decoding, extension_of
from inkd.formats import FORMATS, FormatError, corpus, format_for_output, read_pages
from inkd.ink import InkError, Page
from inkd.service.config import ConfigError, read_config
from lab.fuzz import mutation, pens
from lab.fuzz.samples import LINES, PAGE, SCAN, STROKES, picture
from lab.fuzz.target import Mutator, Target, of_bytes, of_file
from tests.formats.remarkable_pages import INCH, old_page, scene
from tests.support.livescribe import notebook as zipped

# What other programs write and inkd does not.
_INKML = b"""<?xml version="1.0" encoding="latin-1"?><ink><definitions>
<timestamp xml:id="t0" timeString="2020-01-01T00:00:00Z"/>
<timestamp id="t1" timestampRef="#t0" timeOffset="4"/>
<brush id="b"><brushProperty name="tip" value="rectangle"/></brush><brush id="c" brushRef="#b"/>
<context id="pen" timestampRef="#t1"><inkSource xml:id="inkSrc0"><traceFormat>
<channel name="X" units="cm" max="900"/>
<channel name="Y" units="in" orientation="-ve"/><channel name="T" units="s" respectTo="#t0"/>
<channel name="F" min="1" max="200"/></traceFormat><channelProperty channel="X" name="resolution" value="100"
units="1/in"/></inkSource></context><trace id="d">9 9</trace></definitions><traceFormat><channel name="X"/>
<channel name="Y"/></traceFormat><traceView traceDataRef="#d"/><traceGroup contextRef="#pen" brushRef="#c">
<trace timeOffset="5">10 20 1 5,'2'-1 1 1,"1"0 * ?,!5!#A 3 T</trace></traceGroup></ink>"""
_DRAWING = b"""<svg xmlns="http://www.w3.org/2000/svg" width="90mm" height="50mm" viewBox="0 0 90 50">
<style>.a{stroke:#123;fill:none}</style>
<symbol id="s"><circle cx="5" cy="5" r="2" stroke="rgb(1,2,3)"/></symbol>
<g transform="rotate(10) scale(2) matrix(1 0 0 1 2 3)" class="a"><use href="#s" x="3"/>
<path d="M1 1L5 5C1 2 3 4 5 6q1 1 2 0A3 4 10 0 1 9 9zl1 1"/><rect width="4" height="50%" rx="1"/>
<polyline points="1,2 3,4" stroke-width="2" opacity="0.5"/></g></svg>"""
_UNIPEN = b""".COORD T Y X\n.HIERARCHY WORD\n.X_POINTS_PER_INCH 254
.WRITER_ID ada\n.SEGMENT WORD 0-1 OK "one"
.SEGMENT WORD 2:1 OK "two"\n.START_SET\n.PEN_DOWN\n0 0 0\n9 100 100\n.PEN_UP\n10 5 5\n.START_BOX\n.COMMENT a
.PEN_DOWN\n20 0 5\n29 100 105\n.START_SET\n.PEN_DOWN\n1 1 1\n"""
_XOURNAL = b"""<xournal><page><layer><stroke tool="pen" width="2 1 0.5">7 7 14 7 14 14</stroke>
<stroke tool="eraser" width="8">0 10 60 10</stroke>
<stroke tool="highlighter">1 1 2 2</stroke></layer></page></xournal>"""
_PAPER_TOOLKIT = b"""<a><page address="48.0.1.2"><stroke><p x="1" y="2" f="50" t="9"/></stroke></page>
<stroke><p x="5000" y="8389000"/><p x="5001" y="8389001"/></stroke></a>"""
_TABLE = 'x0\ty0\tx1\ty1\ttext\n1\t2\t30\t20\t"a""b"\n35\t2,5\t60\t20\t\\u{é}\n1\t40\t9\t60\t駅\n'
_CONFIG = b"""data = "~/notes"\nsocket = "a.sock"\ndevices = ["auto", "pegasus:/dev/hidraw0"]
web = "[::1]:8750"
[capture]\npegasus_units_per_mm = 50.5\npegasus_clip = "left"\nring_size = 100\nneo_password = "1234"\n"""


def _written(name: str, page: Page = PAGE) -> bytes:
    write = format_for_output(Path(), name).write
    assert write
    write([page], file := io.BytesIO())
    data = file.getvalue()
    return gzip.decompress(data) if name == "xopp" else data


def _reader(seeds: Callable[[], list[bytes]], mutate: Mutator = mutation.of_text) -> Target:
    return Target(of_file(lambda path: list(read_pages(path))), seeds, (FormatError,), mutate)


def _archives() -> list[bytes]:
    listed = {"cPages": {"pages": [{"id": "a", "idx": {"value": "b"}, "deleted": {"value": 0}}]}}
    return [
        pens.NOTEBOOK,
        gzip.compress(_XOURNAL),
        zipped({"content.xml": _XOURNAL}),
        zipped({"a/b.json": _written("jsonl"), "c.inkml": _INKML}),
        zipped(
            {
                "d/a.rm": old_page((2, INCH)),
                "d.content": json.dumps(listed),
                "d.metadata": '{"visibleName": "a"}',
            }
        ),
    ]


def _export(path: Path) -> None:
    """Whatever was let in must come out again."""
    pages = list(read_pages(path))
    for entry in FORMATS:
        if entry.write and pages:
            with suppress(FormatError):
                entry.write(pages, io.BytesIO())


def _transcription(path: Path) -> None:
    for line in corpus.read(path).fitted(1000):
        notation.parse(line.text)


def _notation(data: bytes) -> None:
    text = data.decode(errors="ignore")
    notation.preview(text)
    quoted = notation.quote(text)
    again = notation.quote(notation.to_unicode(quoted))
    notation.compare(*([{"box": [0, 0, 1, 1], "text": each}] for each in (quoted, again)))


def _document(path: Path) -> None:
    if extension := extension_of(path.read_bytes()):
        path = path.replace(path.with_suffix(f".{extension}"))
        sheet = decoding.measure(path)[0]
        decoding.looks_scanned(path)
        decoding.draw(path, sheet.number, sheet.pixels, 20)


def _documents() -> list[bytes]:
    tiffs = [picture("TIFF", mode, dpi=(300, 300)) for mode in ("1", "P", "F")]
    return [picture(mode="RGBA"), picture("JPEG", dpi=(300, 300)), picture("PDF"), *tiffs]


TARGETS = {
    "inkml": _reader(lambda: [_written("inkml"), _INKML]),
    "svg": _reader(lambda: [_written("svg"), _DRAWING]),
    "json": _reader(lambda: [_written("json"), _written("jsonl"), _written("jsonl", SCAN)], mutation.of_json),
    "anoto-xml": _reader(lambda: [_written("anoto"), _PAPER_TOOLKIT]),
    "xournal": _reader(lambda: [_written("xopp", Page(STROKES, "a")), _XOURNAL]),
    "unipen": _reader(
        lambda: [_UNIPEN, b".PEN_DOWN\n0 0\n10 600\n", b".PEN_DOWN\n1 1\n.COMMENT \xe4\xf6\xfc\xe0\xe1"]
    ),
    "remarkable": _reader(
        lambda: [
            old_page((2, INCH), (6, INCH), (8, INCH)),
            old_page((2, INCH), version=3),
            scene(15, None, 6),
        ],
        mutation.of_fields,
    ),
    "archives": _reader(_archives, mutation.of_zip),
    "export": Target(
        of_file(_export),
        lambda: [_written("jsonl"), _written("jsonl", SCAN)],
        (FormatError,),
        mutation.of_json,
    ),
    "transcription": Target(
        of_file(_transcription),
        lambda: [_written("page", SCAN), _TABLE.encode()],
        (FormatError, InkError),
        mutation.of_text,
    ),
    "notation": Target(
        of_bytes(_notation),
        lambda: [LINES[0].text.encode(), "t\u0361s \\{\\textbackslash{}\\u{\\uline{a\u0323}b}한".encode()],
        mutate=mutation.of_text,
    ),
    "documents": Target(of_file(_document), _documents, (DocumentError,), mutation.of_fields),
    "config": Target(of_file(read_config), lambda: [_CONFIG], (ConfigError,), mutation.of_text),
}
