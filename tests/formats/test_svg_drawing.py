import numpy as np
import pytest

from inkd.formats import FormatError


def svg(body, size='width="100mm" height="100mm" viewBox="0 0 100 100"'):
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size} stroke="black" fill="none">{body}</svg>'


@pytest.mark.parametrize(
    ("text", "boxes"),
    [
        (svg('<path d="m10 10 5 5M30 30h10v5z"/>'), [(10, 10, 15, 15), (30, 30, 40, 35)]),
        (svg('<path d="M0 0C0 40 20 40 20 0"/>'), [(0, 0, 20, 30)]),
        (svg('<path d="M0 0a10 10 0 0 0 20 0"/>'), [(0, 0, 20, 10)]),
        (svg('<g transform="translate(5 5) rotate(90)"><polyline points="0,0 10,0"/></g>'), [(5, 5, 5, 15)]),
        (svg('<line x2="96" y2="48"/>', size=""), [(0, 0, 25.4, 12.7)]),
        (svg('<line x2="10" y2="5"/>', 'width="2in" height="2in" viewBox="0 0 10 10"'), [(0, 0, 50.8, 25.4)]),
        (svg('<symbol id="a"><line x2="3"/></symbol><use href="#a" y="7"/>'), [(0, 7, 3, 7)]),
        (svg('<rect width="100%" height="100%" fill="white" stroke="none"/><line x2="3"/>'), [(0, 0, 3, 0)]),
        (svg('<g style="display:none"><line x2="9"/></g><line x2="3"/>'), [(0, 0, 3, 0)]),
        ('<s:svg xmlns:s="http://www.w3.org/2000/svg"><s:path d="M0 0h96"/></s:svg>', [(0, 0, 25.4, 0)]),
    ],
)
def test_shapes_land_where_a_viewer_draws_them(read, text, boxes):
    [page] = read(text)
    np.testing.assert_allclose([stroke.box for stroke in page.strokes], boxes, atol=0.02)


def test_curves_are_followed_closely(read):
    [circle] = read(svg('<circle cx="20" cy="20" r="10"/>'))[0].strokes
    np.testing.assert_allclose(np.hypot(circle.x - 20, circle.y - 20), 10, atol=0.01)
    assert np.hypot(np.diff(circle.x), np.diff(circle.y)).max() < 0.3


def test_typed_text_is_left_out_and_said_so(read, notes):
    assert read(svg("<text>typed</text>")) == []
    assert "typed text" in notes[0]


def test_a_broken_path_is_refused(read):
    with pytest.raises(FormatError, match="malformed"):
        read(svg('<path d="M0 0 L5 5 C1 2 3"/>'))


def test_copies_of_copies_are_refused(read):
    levels = "".join(f'<g id="n{n + 1}">' + f'<use href="#n{n}"/>' * 10 + "</g>" for n in range(9))
    with pytest.raises(FormatError, match="limit"):
        read(svg(f'<line id="n0" x2="1"/>{levels}'))
