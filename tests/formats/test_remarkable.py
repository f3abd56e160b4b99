import json

import pytest

from inkd.formats import FormatError
from tests.formats.remarkable_pages import INCH, old_page, scene
from tests.support.livescribe import notebook as zipped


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
