"""All bytes here are constructed from the protocol descriptions; none came from a pen."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkd.devices.anoto import AnotoDecoder
from inkd.devices.events import PenClock, Sample, Signal, Status
from inkd.devices.pegasus import SET_XY_MODE, PegasusDecoder, PegasusDialogue
from inkd.devices.pegasus_memory import ASK_VERSION, CANCEL
from inkd.devices.simulate import io2_messages, pegasus_report, pegasus_reports, su1b_messages
from tests.support.pens import line

UP = Signal.PEN_UP
STROKES = [line(), line(x=1.28, y=5.2, step=0.02), line(points=1), line(y=90)]
SU1B_POINT = bytes.fromhex("00 00 0B 0A F9 7C 1C 00 00 1D 74 E0 20 16")


def pegasus():
    return PegasusDecoder(50)


STREAMS = {
    "pegasus": (pegasus, list(pegasus_reports(STROKES))),
    "su1b": (AnotoDecoder, list(su1b_messages(STROKES, "48.0.12.8"))),
    "io2": (AnotoDecoder, list(io2_messages(STROKES, "48.0.12.8"))),
}
every_stream = pytest.mark.parametrize(("decoder", "messages"), STREAMS.values(), ids=STREAMS)


def report(text):
    return bytes.fromhex(text).ljust(64, b"\0")


def decode(decoder, data, size=None):
    size = size or len(data) or 1
    return [event for at in range(0, len(data), size) for event in decoder.feed(data[at : at + size])]


def samples(events):
    return [event for event in events if isinstance(event, Sample)]


@pytest.mark.parametrize(
    ("text", "events"),
    [
        ("42 01 38 FF B8 0B", [Status("battery", "good"), Sample(-4, 60)]),
        ("41 00 00 00 00 00", [Status("battery", "low"), UP]),
        ("40 03 32 00 64 00", [Sample(1, 2)]),
        ("40 01 00 00 00 00", [Sample(0, 0)]),
        ("40 08 32 00 64 00", [UP]),
        ("40 02 32 00 64 00", [UP]),
        ("80 B5", [Signal.MODE_BUTTON]),
        ("80 A9 28 01 51 01 09 7D 1C 0E 02", [Status("mode", "tablet"), Status("firmware", 337)]),
        ("43 01 32 00 64 00", []),
    ],
)
def test_pegasus_reports(text, events):
    assert pegasus().feed(report(text)) == events


def test_pegasus_padding_need_not_be_zeros():
    noise = random.Random(1)
    clean = list(pegasus_reports([line(points=200)]))
    dirty = [r[:6] + noise.randbytes(58) for r in clean]
    decoder = pegasus()
    assert [decoder.feed(r) for r in dirty][1:] == [pegasus().feed(r)[1:] for r in clean][1:]
    assert decode(pegasus(), b"junk" + b"".join(dirty), 7) == decode(pegasus(), b"".join(clean))


@pytest.mark.parametrize("kept", range(1, 64))
def test_pegasus_report_cut_short_costs_no_other(kept):
    first, cut, *rest = STREAMS["pegasus"][1]
    events = decode(pegasus(), b"".join([first, cut[:kept], *rest]), 5)
    assert events == decode(pegasus(), b"".join([first, *rest]))


def test_pegasus_coordinate_that_resembles_a_header():
    stream = pegasus_report(1, 0x0141, 900) * 6
    assert samples(decode(pegasus(), stream[1:])) == [Sample(0x0141 / 50, 18)] * 5


def test_pegasus_dialogue_sets_the_mode_once_answered_and_after_the_button():
    dialogue = PegasusDialogue()
    assert dialogue.start() == [ASK_VERSION]
    assert dialogue.on_event(Status("firmware", 337)) == [SET_XY_MODE]
    assert dialogue.on_silence() == dialogue.on_event(Status("battery", "low")) == []
    assert dialogue.on_event(Signal.MODE_BUTTON) == [SET_XY_MODE]


def test_pegasus_dialogue_gives_up_asking():
    dialogue = PegasusDialogue()
    assert [c for _ in range(20) for c in dialogue.on_silence()] == [CANCEL, ASK_VERSION] * 4 + [SET_XY_MODE]


def test_su1b_point():
    [sample, up] = AnotoDecoder().feed(SU1B_POINT + b"\1\0\0")
    assert sample[:3] == pytest.approx((248.875 * 0.3, 373.125 * 0.3, 82 / 126))
    assert (sample.address, up) == ("21.3.23.98", UP)


def test_su1b_on_unknown_paper_stays_absolute():
    [sample, _] = decode(AnotoDecoder(), b"".join(su1b_messages([line(x=3e6, y=30, points=1)])))
    assert (sample.x, sample.y, sample.address) == (pytest.approx(3e6), pytest.approx(30), None)


def test_io2_messages():
    connect = "02 00 14 00 02 00 00 00 00 00 00 03 E8 01 02 03 04 05 06 07 08 AA BB"
    point = "03 00 15 00 00 00 00 00 00 04 E2 00 00 30 00 00 00 C0 08 07 54 0C F1 9B"
    _, clock, pen, sample, up = AnotoDecoder().feed(bytes.fromhex(connect + point + "04 00 01 07"))
    assert (clock, pen, up) == (PenClock(1000), Status("pen", "0102030405060708"), UP)
    assert sample[:3] == pytest.approx((234.5 * 0.3, 414.125 * 0.3, 100 / 255))
    assert sample[3:] == ("48.0.12.8", 1250)


def test_anoto_unknown_message_is_skipped_by_its_length():
    unknown = b"\x09\x00\x11" + SU1B_POINT + b"\1\0\0"
    assert decode(AnotoDecoder(), unknown + b"\1\0\0", 1) == [UP]


def test_anoto_ink_behind_a_false_length_comes_out_at_the_next_pause():
    decoder = AnotoDecoder()
    assert decoder.feed(b"\x77\x00\xf0" + SU1B_POINT + b"\1\0\0") == []
    assert decoder.flush() == AnotoDecoder().feed(SU1B_POINT + b"\1\0\0")


@every_stream
@given(size=st.integers(1, 200))
def test_chunking_changes_nothing(decoder, messages, size):
    whole = decode(decoder(), b"".join(messages))
    assert len(samples(whole)) == sum(map(len, STROKES))
    assert decode(decoder(), b"".join(messages), size) == whole


@every_stream
def test_random_garbage_between_messages_costs_no_sample(decoder, messages):
    noise = random.Random(2)
    expected = samples(decode(decoder(), b"".join(messages)))
    for _ in range(300):
        at = noise.randrange(len(messages))
        data = b"".join([*messages[:at], noise.randbytes(noise.randrange(1, 300)), *messages[at:]])
        reader = decoder()
        assert samples(decode(reader, data, noise.randrange(1, 100)) + reader.flush()) == expected


@every_stream
@given(garbage=st.lists(st.sampled_from([0, 0, 1, 2, 3, 4, 11, 21, 0x42, 0x80, 0xFF]), max_size=300))
def test_recovers_after_garbage_that_resembles_messages(decoder, messages, garbage):
    stream = b"".join(messages)
    expected = samples(decode(decoder(), stream))
    reader = decoder()
    assert samples(reader.feed(bytes(garbage) + stream * 3) + reader.flush())[-len(expected) :] == expected
