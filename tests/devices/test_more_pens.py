"""ADP-301, Neo and evdev. All bytes are constructed from the descriptions; none came from a pen."""

import fcntl
import os
import random
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkd.devices import evdev, neo
from inkd.devices.adp301 import Adp301Decoder
from inkd.devices.events import Sample, Signal, Status
from inkd.devices.transports.tablet import Tablet
from tests.support.pens import capturing

UP = Signal.PEN_UP
ADP_POINT = bytes.fromhex("01 E7 E0 CB 57 A1 EB 00 00 00 00 00 9B 00")
NEO_DOWN = bytes.fromhex("C0 69 0E 00 00 E8 03 00 00 00 00 00 00 00 00 00 00 00 C1")
NEO_PAGE = bytes.fromhex("C0 6B 0D 00 01 1B 00 00 03 5B 02 00 00 05 00 00 00 C1")
NEO_POINT = bytes.fromhex("C0 6C 0E 00 02 08 7D E0 01 14 00 1E 00 32 19 5A 5A 00 00 C1")
NEO_UP = bytes.fromhex("C0 6A 13 00 03 F8 03 00 00 00 00 00 00 01 00 01 00 01 00 01 00 01 00 C1")
NEO_STROKE = NEO_DOWN + NEO_PAGE + NEO_POINT * 3 + NEO_UP
NAMES = {
    "x": (3, 0),
    "y": (3, 1),
    "pressure": (3, 24),
    "touch": (1, 330),
    "pen": (1, 320),
    "eraser": (1, 321),
}


def frame(ms=1_700_000_000_000, **changes):
    records = [evdev.record(*NAMES[name], value, ms) for name, value in changes.items()]
    return b"".join([*records, evdev.record(0, 0, 0, ms)])


TABLET_STROKE = frame(x=1000, y=2000, touch=1) + frame(x=1050) + frame(y=2050) + frame(touch=0)
STROKES = {
    "adp301": (Adp301Decoder, b"\x0c\x01" + ADP_POINT * 3 + b"\x0c\x00"),
    "neo": (neo.NeoDecoder, NEO_STROKE),
    "evdev": (lambda: evdev.EvdevDecoder(100), TABLET_STROKE),
}
every_pen = pytest.mark.parametrize(("decoder", "stroke"), STROKES.values(), ids=STROKES)


def decode(decoder, data, size=1 << 20):
    events = [event for at in range(0, len(data), size) for event in decoder.feed(data[at : at + size])]
    return events + decoder.flush()


def places(events):
    return [event[:2] for event in events if isinstance(event, Sample)]


@every_pen
@given(size=st.integers(1, 60), garbage=st.binary(max_size=80))
def test_chunking_changes_nothing(decoder, stroke, size, garbage):
    data = stroke + garbage + stroke * 2
    assert decode(decoder(), data, size) == decode(decoder(), data)


@every_pen
def test_garbage_or_a_cut_costs_at_most_the_next_stroke(decoder, stroke):
    chance = random.Random(3)
    expected = places(decode(decoder(), stroke * 2))
    assert len(expected) == 6
    damage = [chance.randbytes(size) for size in range(300)] + [stroke[:cut] for cut in range(len(stroke))]
    for garbage in [*damage, *(bytes(size) for size in range(50))]:
        assert places(decode(decoder(), stroke + garbage + stroke * 3))[-6:] == expected


@pytest.mark.parametrize(("before", "size"), [(b"", 0), (b"\xa1", 0), (b"", 14)])
def test_adp301_example(before, size):
    data = b"".join(before + report.ljust(size, b"\0") for report in (b"\x0c\x01", ADP_POINT, b"\x0c\x02"))
    down, sample, up = decode(Adp301Decoder(), data)
    assert (down, sample.address, up) == (UP, "21.3.23.98", UP)
    assert sample[:3] == pytest.approx((248.875 * 0.3, 373.125 * 0.3, 100 / 255))


def test_neo_example_and_its_older_form():
    events = decode(neo.NeoDecoder(), NEO_DOWN + NEO_PAGE + NEO_POINT + NEO_UP)
    assert events[1][:2] == pytest.approx((20.5 * 2.371, 30.25 * 2.371), rel=1e-3)
    assert events[1][2:] == (448 / 1023, "3.27.603.5", 1008)
    older = [
        neo.frame(0x63, b"\0" + NEO_DOWN[5:-1]),
        neo.frame(0x64, NEO_PAGE[5:-1]),
        neo.frame(0x65, bytes.fromhex("08 C0 01 14 00 1E 00 32 19 5A 5A 00 00")),
        neo.frame(0x63, b"\1" + NEO_DOWN[5:-1]),
    ]
    assert decode(neo.NeoDecoder(), b"".join(older)) == events


def neo_settings(locked, wrong_tries=0):
    return neo.frame(0x84, struct.pack("<BBB10xH5xB", locked, 10, wrong_tries, 896, 80), result=0)


@pytest.mark.parametrize("locked", [False, True])
def test_neo_handshake_and_ink_over_a_terminal(locked):
    pen, port = os.openpty()
    with capturing(f"neo:{os.ttyname(port)}", neo_password="1234") as (capture, notes):
        hello = os.read(pen, 99)
        assert (hello[:4], hello[20:22], hello[38:42]) == (b"\xc0\x01\x2a\0", b"\xf0\x01", b"2.18")
        os.write(pen, neo.frame(0x81, struct.pack("16s16s8s", b"NWP-F50", b"1.05", b"2.18"), result=0))
        assert os.read(pen, 99) == bytes.fromhex("C0 04 00 00 C1")
        os.write(pen, neo_settings(locked))
        if locked:
            assert os.read(pen, 99) == b"\xc0\x02\x10\x001234" + bytes(12) + b"\xc1"
            os.write(pen, neo.frame(0x82, b"\x01\x00\x0a", result=0))
        assert os.read(pen, 99) == bytes.fromhex("C0 11 02 00 FF FF C1")
        os.write(pen, NEO_STROKE)
        notes.wait_for(lambda: notes.strokes)
        assert (notes.addresses, notes.strokes[0].pressure.tolist()) == (["3.27.603.5"], [0.5] * 3)
        assert capture.devices()[0].items() >= {"model": "NWP-F50", "battery": "good"}.items()
    os.close(pen)
    os.close(port)


@pytest.mark.parametrize(("password", "wrong_tries", "sent"), [("1234", 0, 1), ("1234", 1, 0), ("", 0, 0)])
def test_neo_password_is_never_guessed_or_repeated(password, wrong_tries, sent):
    dialogue = neo.NeoDialogue(password)
    dialogue.start()
    events = decode(neo.NeoDecoder(), neo_settings(True, wrong_tries) * 2)
    commands = [command for event in events for command in dialogue.on_event(event)]
    assert len([*commands, *dialogue.on_silence()]) == sent


def test_neo_is_asked_again_but_not_for_ever():
    dialogue = neo.NeoDialogue("")
    dialogue.start()
    dialogue.on_event(Status("battery", "low"))
    assert [command for _ in range(9) for command in dialogue.on_silence()] == [neo.ASK_VERSION] * 4


def test_tablet_hover_and_eraser_leave_no_ink():
    hover = frame(pen=1, x=5, y=5) + frame(x=9)
    erasing = frame(pen=0, eraser=1) + frame(touch=1, x=7) + frame(touch=0, eraser=0)
    events = decode(evdev.EvdevDecoder(100), hover + erasing + TABLET_STROKE)
    assert (places(events), events[3:]) == ([(10, 20), (10.5, 20), (10.5, 20.5)], [UP])


def test_tablet_stroke_ends_where_the_kernel_dropped_events():
    data = frame(x=1, y=1, touch=1) + evdev.record(0, evdev.SYN_DROPPED, 0) + frame(x=900)
    assert decode(evdev.EvdevDecoder(100), data)[1:] == [UP]


def test_tablet_through_a_fifo(tmp_path):
    os.mkfifo(tmp_path / "tablet")
    with capturing(f"evdev:{tmp_path}/tablet", evdev_units_per_mm=50) as (capture, notes):
        (tmp_path / "tablet").write_bytes(TABLET_STROKE * 2)
        capture.drain()
    assert [stroke.x.tolist() for stroke in notes.strokes] == [[20, 21, 21]] * 2


def test_tablet_states_its_own_scales(tmp_path, monkeypatch):
    axes = {0: (0, 0, 9000, 0, 0, 200), 1: (800, 0, 9000, 0, 0, 400), 24: (0, 0, 2000, 0, 0, 0)}
    monkeypatch.setattr(fcntl, "ioctl", lambda _, request, __: struct.pack("6i", *axes[request & 0x3F]))
    (tmp_path / "event0").write_bytes(frame(x=1000, pressure=500, touch=1))
    tablet = Tablet("evdev", tmp_path / "event0")
    data = tablet.read(0).data
    tablet.close()
    assert decode(evdev.EvdevDecoder(100), data)[0][:3] == (5, 2, 0.25)


@every_pen
def test_a_pause_in_mid_report_loses_nothing(decoder, stroke):
    paused = decoder()
    events = [event for at in range(len(stroke)) for event in decode(paused, stroke[at : at + 1])]
    assert events == decode(decoder(), stroke)
