import random

import pytest

from inkd.formats import FormatError
from inkd.formats.source import UnknownFormat
from tests.support.livescribe import notebook, stf
from tests.support.m210 import memory_image

DASH = [(-200, 3000), (-150, 3000)]


def test_each_m210_note_is_a_page(read):
    pages = read(memory_image([[DASH], [DASH, DASH]]))
    assert [(page.title, len(page.strokes)) for page in pages] == [("Note 1", 1), ("Note 2", 2)]
    assert pages[0].strokes[0].to_wire() == {"x": [-4, -3], "y": [60, 60]}


def test_an_m210_dump_with_other_flags_and_a_time_is_recognised(read):
    image = memory_image([[DASH]])
    assert len(read(image[:3] + b"\x29\x01\x01\x10\x20\x30\x40\x01" + image[11:])) == 1


def test_a_cut_m210_dump_is_damaged(read):
    with pytest.raises(FormatError, match="note at byte 0 is cut short"):
        read(memory_image([[DASH, DASH]])[:30])


def test_noise_is_no_m210_dump(read):
    for seed in range(200):
        with pytest.raises(UnknownFormat):
            read(random.Random(seed).randbytes(400) + b"\0\0\0\x80" * 2)


def test_stf_is_read_alone_and_in_a_notebook(read):
    file = stf([(800, 800), (880, 800)])
    assert read(file)[0].strokes[0].x == pytest.approx([30, 33])
    [page] = read(notebook({"data/1.2.3.4/PEN/a.stf": file, "data/1.2.3.4/PEN/b.stf": file}))
    assert (page.address, len(page.strokes)) == ("1.2.3.4", 2)
    with pytest.raises(FormatError, match=r"a\.stf: byte \d+: the file is cut short"):
        read(notebook({"data/1.2.3.4/PEN/a.stf": file[:-3]}))


@pytest.mark.parametrize(
    ("root", "x", "y"), [('<ink address="21.0.0.2">', 10, 20), ("<ink>", (21 << 23) + 2 * 1330 + 10, 20)]
)
def test_anoto_dots_land_on_their_page_docked_or_streamed(read, root, x, y):
    [page] = read(f'{root}<stroke begin="5"><p x="{x}" y="{y}" f="63" t="5"/></stroke></ink>')
    assert page.address == "21.0.0.2"
    assert page.strokes[0].to_wire() == {"x": [3], "y": [6], "t": [5], "pressure": [0.5]}
