"""Transcriptions as PAGE XML."""

import io
from xml.etree.ElementTree import fromstring

import pytest

from inkd.formats import page_xml
from inkd.formats.source import FormatError, Source

WORDS = [{"box": [10, 5, 40, 30], "text": r"k\u{i}\uline{uo}"}, {"box": [50, 8, 90, 32], "text": '<é&"'}]
LINES = [
    {"box": [10, 5, 90, 32], "text": " ".join(word["text"] for word in WORDS), "words": WORDS},
    {"box": [10, 40, 90, 60], "text": "", "words": []},
]
FOREIGN = """<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2013-07-15">
<Page imageFilename="a.tif" imageWidth="100" imageHeight="80">
<ReadingOrder><OrderedGroup id="g"><RegionRefIndexed index="1" regionRef="a"/>
<RegionRefIndexed index="0" regionRef="b"/></OrderedGroup></ReadingOrder>
<TextRegion id="a"><TextLine id="l1"><Coords points="1,20 50,18 52,30 2,33"/>
<TextEquiv index="2"><Unicode>worse</Unicode></TextEquiv>
<TextEquiv index="1"><Unicode>{é}</Unicode></TextEquiv>
</TextLine></TextRegion>
<TextRegion id="b"><TextLine id="l2"><Coords><Point x="1" y="2"/><Point x="9" y="8"/></Coords></TextLine>
</TextRegion></Page></PcGts>"""


def read(text):
    return page_xml.read(Source(io.BytesIO(text.encode()), pytest.fail))


def written(lines=LINES):
    return page_xml.write(lines, image="a&b.png", size=(100, 80)).decode()


def test_a_transcription_comes_back_as_it_was_typed():
    assert read(written()) == {"image": "a&b.png", "size": [100, 80], "lines": LINES}


def test_other_programs_get_unicode_in_the_order_of_the_schema():
    line = fromstring(written()).find(f".//{{{page_xml.NAMESPACE}}}TextLine")
    tags = [child.tag.partition("}")[2] for child in line]
    assert tags == ["Coords", "Word", "Word", "TextEquiv", "UserDefined"]
    assert line.findtext("{*}Word//{*}Unicode") == r"kĭ\uline{uo}"


def test_outlines_are_whole_pixels_within_their_parents():
    word = {"box": [-3, 2.5, 140, 9.5], "text": "\0"}
    (line,) = read(written([{"box": [5, 5, 9, 9], "text": "", "words": [word]}]))["lines"]
    assert line["box"] == line["words"][0]["box"] == [0, 2, 100, 10]


def test_a_text_that_was_changed_elsewhere_wins_over_its_old_spelling():
    assert read(written().replace("kĭ", "ko"))["lines"][0]["words"][0]["text"] == r"ko\uline{uo}"


def test_another_programs_file_is_read_in_its_reading_order():
    lines = [(line["box"], line["text"]) for line in read(FOREIGN)["lines"]]
    assert lines == [([1, 2, 9, 8], ""), ([1, 18, 52, 33], r"\{é\}")]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("1,20", "1,nan", "l1: a coordinate"), ("PcGts", "alto", "not PAGE"), ("</Page>", "", "damaged XML")],
)
def test_damage_is_named(old, new, message):
    with pytest.raises(FormatError, match=message):
        read(FOREIGN.replace(old, new))
