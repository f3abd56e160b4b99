import gzip
import io
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from PIL import Image

from inkd.formats import FormatError, Panel, format_for_output, replacing
from inkd.ink import Page, Stroke
from tests.support.sheets import written

TEXT_FORMATS = ["inkml", "svg", "jsonl", "json"]
PAGES = [
    Page(
        [Stroke.of([-30, 10], [-5.5, 20], [1.7e12, 1.7e12 + 8], [0.25, 1])],
        "Café <b> & ☃",
        "work",
        "48.0.12.8",
    ),
    Page([]),
    Page([Stroke.of([3], [4])]),
]


@st.composite
def strokes(draw):
    size = draw(st.integers(1, 4))

    def channel(low, high):
        return st.lists(st.floats(low, high), min_size=size, max_size=size)

    x, y = draw(channel(-1e9, 1e9)), draw(channel(-1e9, 1e9))
    return Stroke.of(x, y, draw(st.none() | channel(0, 2e12)), draw(st.none() | channel(0, 1)))


labels = st.none() | st.text(max_size=8)
pages = st.builds(Page, st.lists(strokes(), max_size=3), labels, labels, labels)


def contents(pages):
    return [(page.title, page.notebook, page.address, [s.to_wire() for s in page.strokes]) for page in pages]


@pytest.mark.parametrize("name", TEXT_FORMATS)
@settings(suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow], max_examples=30)
@given(pages=st.lists(pages, min_size=1, max_size=3))
def test_out_and_in_again_loses_nothing(read, name, pages):
    assert contents(read(written(name, pages))) == contents(pages)


@pytest.mark.parametrize("name", TEXT_FORMATS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_encoding_line_ends_and_gzip_change_nothing(read, name, encoding, pack):
    text = written(name, PAGES).decode().replace("\n", "\r\n")
    assert contents(read(pack(text.encode(encoding)))) == contents(PAGES)


@pytest.mark.parametrize("name", TEXT_FORMATS)
@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=150)
@given(place=st.floats(0, 1), damage=st.text("<>\"'*?#-e,. 09[]{}\0", max_size=3))
def test_damage_gives_ink_or_a_message_that_names_the_file(read, name, place, damage):
    data = written(name, PAGES)
    at = int(place * len(data))
    try:
        assert len(read(data[:at] + damage.encode() + data[at + 1 :])) <= len(PAGES)
    except FormatError as error:
        assert "FILE.DAT: " in str(error)


def test_an_svg_viewer_sees_real_size_and_nothing_cropped(read):
    [page] = read(written("svg", PAGES[:1]).replace(b"data-inkd-page", b"data-other"))
    assert page.strokes[0].box == pytest.approx((4, 4, 44, 29.5), abs=0.01)


def test_a_png_has_real_size_and_shows_negative_coordinates():
    image = Image.open(io.BytesIO(written("png", PAGES[:1]))).convert("L")
    assert image.width / image.info["dpi"][0] * 25.4 == pytest.approx(48, abs=0.2)
    assert [edge / 8 for edge in image.point(lambda grey: grey < 128).getbbox()] == pytest.approx(
        (4, 4, 44, 29.5), abs=0.4
    )


def test_a_png_of_far_flung_ink_stays_small():
    file = io.BytesIO()
    format_for_output(Path("a.PNG")).draw([Panel(Page([Stroke.of([0, 1e9], [0, 1e7])]), "far")], file)
    image = Image.open(file)
    assert image.width * image.height < 9e6


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "notes.png"
    path.write_text("precious")
    with pytest.raises(FormatError, match="one page"), replacing(path) as file:
        file.write(b"half")
        format_for_output(path).write(PAGES, file)
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"notes.png": "precious"}


def test_replacing_keeps_links_and_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link.gz"
    target.touch(0o600)
    link.symlink_to(target)
    with replacing(link) as file:
        file.write(b"new")
    assert (gzip.decompress(target.read_bytes()), target.stat().st_mode & 0o777) == (b"new", 0o600)
