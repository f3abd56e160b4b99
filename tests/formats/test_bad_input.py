"""One small case for each kind of fault that fuzzing and the trials of the limits brought out."""

import gzip
import tracemalloc

import pytest

from inkd.formats import FormatError, corpus, source, svg_drawing

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

METRES = '<traceFormat><channel name="X" units="m"/><channel name="Y"/></traceFormat>'
PAGE_XML = """<PcGts><Page imageWidth="9" imageHeight="9"><TextRegion><TextLine><Coords points="1,1"/>
<TextEquiv><Unicode>%s</Unicode></TextEquiv></TextLine></TextRegion></Page></PcGts>"""


def peak_of_refusal(read, content, cause):
    tracemalloc.start()
    try:
        with pytest.raises(FormatError, match=cause):
            read(content)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "content",
    [
        f"<ink>{METRES}<trace>1e308 1</trace></ink>",
        ".X_POINTS_PER_MM 1e-300\n.PEN_DOWN\n1e300 1\n",
        '<a><stroke><p x="1e308" y="1e308"/></stroke></a>',
    ],
    ids=["inkml", "unipen", "papertoolkit"],
)
def test_an_overflow_is_refused_without_a_warning(read, content):
    with pytest.raises(FormatError, match=r"infinity|limit"):
        read(content)


@pytest.mark.parametrize("codec", ["unicode_escape", "raw_unicode_escape", "U7", "punycode"])
def test_a_codec_is_not_a_character_set(read, codec):
    with pytest.raises(FormatError, match="unknown encoding"):
        read(rf'<?xml version="1.0" encoding="{codec}"?><ink>\ud800 +2AA-</ink>')


def test_a_gzip_bomb_is_refused_before_it_is_kept(read):
    bomb = gzip.compress(b"<ink>") + gzip.compress(bytes(source.MIB)) * 17
    assert peak_of_refusal(read, bomb, "100 times its size") < 8 * source.MIB


def test_one_huge_path_is_refused_before_it_is_sampled(read, monkeypatch):
    monkeypatch.setattr(svg_drawing, "MAX_SAMPLES", 1000)
    drawing = f'<svg><path d="M0 0{"Q999 999 0 0" * 500}"/></svg>'
    assert peak_of_refusal(read, drawing, "1,000 points") < 2 * source.MIB


def test_a_trace_without_commas_is_not_one_point(read):
    with pytest.raises(FormatError, match="are commas missing"):
        read(f"<ink><trace>{'1 2 ' * 3000}</trace></ink>")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(b"0\t0\t1\t1\ta")[:-9], "damaged gzip"),
        (("0\t0\t1\t1\ta" + "\u0301" * 5000).encode(), "line 1: its text has more than the limit"),
        ((PAGE_XML % ("\u0301" * 5001)).encode(), "its text has more than the limit"),
    ],
    ids=["gzip", "table", "page"],
)
def test_a_bad_transcription_is_refused_like_bad_ink(tmp_path, content, cause):
    (path := tmp_path / "words").write_bytes(content)
    with pytest.raises(FormatError, match=cause):
        corpus.read(path)


def test_a_drawing_may_have_names_beyond_ascii(read):
    [page] = read('<svg größe="1"><path d="M0 0L9 9"/><notiz-ä/></svg>')
    assert len(page.strokes) == 1
