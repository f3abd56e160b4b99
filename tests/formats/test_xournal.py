import gzip

import pytest

from inkd.formats import FormatError
from tests.support.livescribe import notebook as zipped

PEN = '<stroke tool="pen" width="2 1 0.5">72 72 144 72 144 144</stroke>'


def document(*pages):
    body = "".join(f"<page><layer>{page}</layer></page>" for page in pages)
    return f"<xournal><title>Xournal++ document - see elsewhere</title>{body}</xournal>".encode()


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda data: zipped({"content.xml": data})])
def test_points_become_millimetres_and_widths_pressure(read, pack):
    first, _ = read(pack(document(PEN, "<text>typed</text>", PEN)))
    assert first.title is None
    assert first.strokes[0].x == pytest.approx([25.4, 50.8, 50.8])
    assert first.strokes[0].pressure.tolist() == [0.5, 0.25, 0.25]


def test_decimal_commas_and_a_drivers_infinity_are_survived(read):
    [page] = read(document('<stroke width="1,41">7,2 0 1.#J 1.#J 72,0 0</stroke>'))
    assert page.strokes[0].x == pytest.approx([2.54, 25.4])


def test_whiteout_removes_only_earlier_strokes_that_it_hides(read, notes):
    hidden, crossing = "<stroke>10 10 50 12</stroke>", "<stroke>30 10 30 90</stroke>"
    tools = '<stroke tool="eraser" width="8">0 10 60 10</stroke><stroke tool="highlighter">1 1 2 2</stroke>'
    [page] = read(document(hidden + crossing + tools + hidden))
    assert [round(stroke.x[0] * 72 / 25.4) for stroke in page.strokes] == [30, 10]
    assert sorted(note.split(": ")[1].split()[0] for note in notes) == ["erased", "eraser", "highlighter"]


def test_an_error_names_the_member_page_and_stroke(read):
    with pytest.raises(FormatError, match=r"content\.xml: page 2, stroke 2: it has 3 coordinates"):
        read(zipped({"content.xml": document(PEN, PEN + "<stroke>1 2 3</stroke>")}))
