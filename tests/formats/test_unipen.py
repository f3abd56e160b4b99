import pytest

from inkd.formats import FormatError

HEAD = ".VERSION 1.0\n.COORD T Y X\n.X_POINTS_PER_INCH 254\n.Y_POINTS_PER_MM 20\n.WRITER_ID ada\n"


def words(second_x):
    return (
        f'{HEAD}.SEGMENT WORD 0-1 OK "one"\n.SEGMENT WORD 2 OK "two"\n.START_SET\n'
        ".PEN_DOWN\n0 0 0\n9 100 100\n.PEN_UP\n10 5 5\n"
        f".PEN_DOWN\n.PEN_DOWN\n20 0 {second_x}\n29 100 {second_x + 100}\n.PEN_UP\n"
    )


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_columns_units_and_the_upward_y_are_followed(read, newline):
    [page] = read(words(200).replace("\n", newline))
    assert page.notebook == "ada"
    assert [stroke.to_wire() for stroke in page.strokes] == [
        {"x": pytest.approx([0, 10]), "y": [0, -5], "t": [0, 9]},
        {"x": pytest.approx([20, 30]), "y": [0, -5], "t": [20, 29]},
    ]


def test_words_written_over_each_other_are_pages(read):
    assert [(page.title, len(page.strokes)) for page in read(words(10))] == [("one", 1), ("two", 1)]


def test_missing_units_are_guessed_aloud(read, notes):
    [page] = read(".INCLUDE header.doc\n.PEN_DOWN\n0 0\n10 600\n")
    assert page.strokes[0].box.height == 6
    assert "guessed 0.01 mm" in notes[0]


@pytest.mark.parametrize(("row", "cause"), [("1 2", "it has 2 values"), ("1 2 z", "it holds 'z'")])
def test_an_error_names_the_line(read, row, cause):
    with pytest.raises(FormatError, match=f"line 8: {cause}"):
        read(f"{HEAD}.PEN_DOWN\n0 0 0\n{row}\n")
