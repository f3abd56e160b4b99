"""Files as applications saved them, against the counts of an independent parser."""

import pytest

from inkd.formats import read_pages
from tests.support.needs import real_data


def strokes_of(path):
    return [stroke for page in read_pages(path) for stroke in page.strokes]


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("formats/xournal/notes.xoj", 341),
        ("formats/xournal/zipped.xopp", 1),
        ("formats/xournal/pages.xopp", 0),
        ("formats/xournal/layers.xopp", 0),
        ("formats/xournal/text.xopp", 0),
        ("formats/xournal/test1.unzipped.xoj", 0),
        ("formats/remarkable/test_v5.rm", 16),
        ("formats/remarkable/abcd.text.rm", 0),
        ("formats/unipen/unipen-demo.dat", 1690),
        ("captures/livescribe/page-2208.1.12.19.stf", 15),
    ],
)
def test_stroke_counts(name, count):
    assert len(strokes_of(real_data(name))) == count


def test_streamed_and_docked_anoto_ink_agree():
    strokes = []
    for path in real_data("captures/anoto-su1b").glob("*.batched.xml"):
        [docked], [streamed] = read_pages(path), read_pages(str(path).replace("batched", "streamed"))
        assert docked.address == streamed.address
        for one, other in zip(docked.strokes, streamed.strokes, strict=True):
            assert one.x - one.x[0] == pytest.approx(other.x - other.x[0])
        strokes += docked.strokes
    assert (len(strokes), sum(map(len, strokes))) == (27, 361)
