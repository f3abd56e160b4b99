import io
import json
import struct

import pytest
import rmscene
from rmscene import CrdtId
from rmscene import scene_items as items
from rmscene.crdt_sequence import CrdtSequenceItem

from inkd.formats import FormatError
from tests.support.livescribe import notebook as zipped

INCH = [(226, 0), (226, 226)]


def old_page(*lines, version=5):
    data = f"reMarkable .lines file, version={version}".ljust(43).encode() + struct.pack("<II", 1, len(lines))
    for tool, points in lines:
        data += struct.pack("<I", tool) + bytes(16 if version == 5 else 12) + struct.pack("<I", len(points))
        data += b"".join(struct.pack("<6f", x, y, 0, 0, 20, 0.5) for x, y in points)
    return data


def scene(*tools):
    """None stands for a stroke that was erased."""
    blocks = list(rmscene.simple_text_document("typed"))
    for index, tool in enumerate(tools):
        points = [items.Point(-x, y, 0, 0, 8, 51) for x, y in INCH]
        line = tool and items.Line(items.PenColor.BLACK, items.Pen(tool), points, 1, 0)
        item = CrdtSequenceItem(CrdtId(1, 100 + index), CrdtId(0, 0), CrdtId(0, 0), int(not tool), line)
        blocks.append(rmscene.SceneLineItemBlock(CrdtId(0, 11), item))
    rmscene.write_blocks(file := io.BytesIO(), blocks)
    return file.getvalue()


@pytest.mark.parametrize("version", [3, 5])
def test_old_versions_are_read_without_what_was_erased(read, version):
    rubbed_out, ringed = [(500, 500), (520, 505)], [(900, 900), (910, 910)]
    erasers = (6, [(490, 500), (530, 500)]), (8, [(800, 800), (1000, 800), (1000, 1000), (800, 1000)])
    [page] = read(old_page((2, INCH), (2, rubbed_out), (2, ringed), (5, INCH), *erasers, version=version))
    [stroke] = page.strokes
    assert (stroke.y.tolist(), stroke.pressure.tolist()) == (pytest.approx([0, 25.4]), [0.5, 0.5])


def test_version_6_keeps_only_the_pen(read, notes):
    [page] = read(scene(15, None, 18))
    [stroke] = page.strokes
    assert (stroke.x[0], stroke.pressure[0]) == pytest.approx((-25.4, 0.2))
    assert "typed text" in notes[0]


@pytest.mark.parametrize("page", [old_page((2, INCH)), scene(15)], ids=["5", "6"])
@pytest.mark.parametrize("lost", [1, 20, 60])
def test_a_cut_is_never_taken_for_the_end(read, page, lost):
    with pytest.raises(FormatError, match=r"byte \d+: the file is cut short"):
        read(page[:-lost])


def test_a_notebook_has_its_name_and_order_and_no_deleted_pages(read):
    listed = [
        {"id": "a", "idx": {"value": "bc"}},
        {"id": "b", "idx": {"value": "ba"}},
        {"id": "c", "idx": {"value": "bb"}, "deleted": {"value": 1}},
        {"id": "blank", "idx": {"value": "bd"}},
    ]
    files = {f"doc/{name}.rm": scene(*[15] * count) for count, name in enumerate("abc", 1)}
    files["doc.content"] = json.dumps({"cPages": {"pages": listed}})
    files["doc.metadata"] = json.dumps({"visibleName": "Diary"})
    assert [(page.notebook, len(page.strokes)) for page in read(zipped(files))] == [
        ("Diary", 2),
        ("Diary", 1),
    ]
