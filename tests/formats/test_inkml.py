import pytest

from inkd.formats import FormatError, read_pages
from tests.support.needs import real_data

MM = '<traceFormat><channel name="X" units="mm"/><channel name="Y" units="mm"/></traceFormat>'


def ink(body):
    return f'<ink xmlns="http://www.w3.org/2003/InkML">{body}</ink>'


def test_differences_hold_for_their_channel_until_changed(read):
    [page] = read(ink(f"""{MM}<trace>10 20,'2'-1,"1"0,1-1,* *,!5!#A,.5 6,</trace>"""))
    assert page.strokes[0].to_wire() == {"x": [10, 12, 15, 19, 24, 5, 0.5], "y": [20, 19, 18, 16, 13, 10, 6]}


def test_a_context_gives_order_units_pressure_and_time(read, notes):
    [page] = read("""<i:ink xmlns:i="http://www.w3.org/2003/InkML"><i:definitions>
        <i:context xml:id="pen"><i:inkSource><i:traceFormat>
            <i:channel name="Y" units="cm" orientation="-ve"/><i:channel name="X" units="in"/>
            <i:channel name="T" units="s"/><i:channel name="F" max="200"/></i:traceFormat>
          <i:channelProperties><i:channelProperty channel="X" name="resolution" value="100" units="1/in"/>
          </i:channelProperties></i:inkSource><i:timestamp timeString="1970-01-01T00:01:00Z"/></i:context>
        <i:context xml:id="heir" contextRef="#pen"/><i:trace>9 9</i:trace></i:definitions>
      <i:traceGroup contextRef="#heir">
        <i:traceGroup><i:trace timeOffset="5">2 100 1 50</i:trace></i:traceGroup>
        <i:trace type="penUp">1 1 1 1</i:trace></i:traceGroup></i:ink>""")
    assert [s.to_wire() for s in page.strokes] == [
        {"x": [25.4], "y": [-20], "t": [61005], "pressure": [0.25]}
    ]
    assert not notes


def test_a_streamed_context_holds_for_what_follows(read):
    [page] = read(ink(f"{MM}<trace>1 1</trace><context>{MM.replace('mm', 'cm')}</context><trace>1 1</trace>"))
    assert [stroke.x[0] for stroke in page.strokes] == [1, 10]


def test_missing_units_get_a_stated_guess(read, notes):
    [page] = read(ink("<trace>0 0, 100 600</trace>"))
    assert page.strokes[0].box == (0, 0, 1, 6)
    assert "guessed 0.01 mm" in notes[0]


def test_a_declared_code_page_is_honoured(read):
    text = '<?xml version="1.0" encoding="windows-1252"?>' + ink(
        '<annotation type="title">5 €</annotation><trace>1 1</trace>'
    )
    assert read(text.encode("cp1252"))[0].title == "5 €"


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("<trace>1 1</trace><trace>1 2, 3 x</trace>", "trace 1: point 1: '3 x' is not"),
        ("<trace>1 2, 3</trace>", "point 1: it has one value"),
        ("<trace>'1 2</trace>", "begin with a difference"),
        ("<trace>1e999 2</trace>", "infinity"),
        ('<trace contextRef="#gone">1 2</trace>', "'gone', which the file does not define"),
        ('<context xml:id="a" contextRef="#a"/>', "refers to itself"),
        ("<trace>1 2", "damaged XML.*line 1"),
    ],
)
def test_a_fault_is_named_with_its_place(read, body, message):
    with pytest.raises(FormatError, match=message):
        read(ink(body))


@pytest.mark.parametrize(
    ("name", "strokes", "points"),
    [
        ("word_output.xml", 1, 237),
        ("onenote_web.xml", 6, 281),
        ("ink1.xml", 13, 623),
        ("ink2.xml", 7, 685),
        ("2009210-947-0.inkml", 22, 523),
        ("MfrDB0001.inkml", 4, 131),
        ("formulaire001-equation001.inkml", 5, 105),
    ],
)
def test_files_as_applications_save_them(name, strokes, points):
    [page] = read_pages(real_data(f"formats/inkml/{name}"))
    assert (len(page.strokes), sum(map(len, page.strokes))) == (strokes, points)
    assert 3 < max(stroke.box.height for stroke in page.strokes) < 200


def test_a_highlighter_is_not_handwriting(notes):
    assert not list(read_pages(real_data("formats/inkml/highlighter_onenote.xml"), notes.append))
    assert "highlighter" in notes[0]


def test_defined_ink_appears_once_if_viewed_and_brushes_inherit(read):
    [page] = read("""<ink><definitions>
        <brush xml:id="marker"><brushProperty name="rasterOp" value="maskPen"/></brush>
        <brush xml:id="pink" brushRef="#marker"/>
        <trace xml:id="seen">1 1, 2 2</trace><trace xml:id="unseen">3 3</trace></definitions>
        <traceView><traceView traceDataRef="#seen"/></traceView><traceView traceDataRef="#seen"/>
        <trace brushRef="#pink">4 4</trace></ink>""")
    assert [len(stroke) for stroke in page.strokes] == [2]


def test_office_ink_drawn_with_a_mouse_is_not_in_the_screens_pixels(read):
    [page] = read("""<ink><definitions><inkSource xml:id="inkSrc0"><traceFormat>
        <channel name="X" max="1920" units="cm"/><channel name="Y" max="1080" units="cm"/></traceFormat>
        <channelProperty channel="X" name="resolution" value="37" units="1/cm"/>
        <channelProperty channel="Y" name="resolution" value="37" units="1/cm"/>
        </inkSource></definitions><trace>5000 7000</trace></ink>""")
    assert page.strokes[0].to_wire() == {"x": [50], "y": [70]}
