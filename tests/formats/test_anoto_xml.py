import io
from pathlib import Path

import pytest

from inkd.formats import FormatError, format_for_output, read_pages
from inkd.ink import Page, Stroke
from tests.support.needs import real_data

GOOD = "<XMLStroke><X>1 2</X><Y>3 4</Y></XMLStroke>"


def written(pages):
    file = io.BytesIO()
    format_for_output(Path(), "anoto").write(pages, file)
    return file.getvalue()


def test_the_thesis_files_are_read_and_written_again(read):
    [short], [long] = (read_pages(real_data(f"formats/anoto-xml/insert-{n}.xml")) for n in ("b", "bg"))
    assert (len(short.strokes), [len(stroke) for stroke in long.strokes]) == (4, [33, 23, 12, 23, 32])
    assert long.strokes[1].t[0] - long.strokes[0].t[0] == 3537  # Across a zone written as -7:00.
    [again] = read(written([long]))
    assert [s.to_wire() for s in again.strokes] == [s.to_wire() for s in long.strokes]


def test_the_damaged_thesis_file_names_its_stroke():
    with pytest.raises(FormatError, match="stroke 3: it has 13 x values but 14 y values"):
        list(read_pages(real_data("formats/anoto-xml/insert-b-damaged.xml")))


def test_strokes_are_found_under_any_root(read):
    [page] = read(f'<Page xmlns="urn:x"><Strokes>{GOOD}</Strokes></Page>')
    assert [stroke.to_wire() for stroke in page.strokes] == [{"x": [1, 2], "y": [3, 4]}]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ("<X>1</X>", "no Y"),
        ("<X>1,5</X><Y>1</Y>", "'1,5', which is not a number"),
        ("<X>nan</X><Y>1</Y>", "NaN"),
        ("<Length>2</Length><X>1</X><Y>1</Y>", "Length is 2"),
        ("<X>1</X><Y>1</Y><TimeStamp>noon</TimeStamp>", "TimeStamp 'noon'"),
    ],
)
def test_a_fault_is_named_with_its_stroke(read, fields, cause):
    with pytest.raises(FormatError, match=f"stroke 2: .*{cause}"):
        read(f"<Strokes>{GOOD}<XMLStroke>{fields}</XMLStroke></Strokes>")


def test_a_second_page_is_refused_rather_than_dropped():
    with pytest.raises(FormatError, match="one page"):
        written([Page([Stroke.of([1], [1])])] * 2)
