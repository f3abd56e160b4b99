import json
import random
from itertools import cycle

import pytest

from inkd.devices import DeviceError
from inkd.devices.events import Sample, Signal
from inkd.devices.pcnt import PcntDecoder
from inkd.devices.pcnt_fit import CalibrationRefused, calibrate
from inkd.devices.pcnt_geometry import Calibration
from inkd.devices.pcnt_packets import LONG, Framer, packets
from inkd.devices.pcnt_sheet import CHECKED, MARKS
from tests.support.needs import real_data
from tests.support.pcnt import LAYOUTS, Pcnt, bits, page_errors

PLAIN = LAYOUTS["high byte first"]


@pytest.fixture(scope="module")
def calibration():
    return calibrate(Pcnt(**PLAIN).taps())


def test_real_packets_are_framed():
    data = bytes.fromhex(real_data("captures/pegasus/pcnt-packets.hex").read_text())
    assert (len(packets(data)), len(packets(data, LONG))) == (11, 8)
    assert Framer().feed(data)[-1] is Signal.PEN_UP
    assert [p[0] * 128 + p[1] for p in packets(data)[:2]] == [7932, 11909]


@pytest.mark.parametrize("size", [11, 13])
@pytest.mark.parametrize("padding", range(8))
def test_padding_lifts_the_pen_however_the_stream_is_cut(size, padding):
    packet = bytes([0x81, 0, 0, *range(1, size - 2)])
    framer = Framer()
    found = [
        item
        for byte in b"\x05\x82\x01" + packet + bytes(padding) + packet
        for item in framer.feed(bytes([byte]))
    ]
    body = b"\x01" + packet[1:11]
    assert found == ([body, Signal.PEN_UP, body] if padding else [body, body])


@pytest.mark.parametrize(("layout", "noise"), list(zip(LAYOUTS, cycle([0.1, 0, 0.05]))))
def test_each_layout_is_found_and_holds_over_the_whole_page(layout, noise):
    found = calibrate(Pcnt(**LAYOUTS[layout], noise=noise).taps())
    assert max(page_errors(found, LAYOUTS[layout])) < 1


def test_the_checked_marks_play_no_part_in_the_fit(calibration):
    astray = [mark + 0.5 * (mark in CHECKED) for mark in MARKS]
    other = calibrate(Pcnt(**PLAIN).taps(marks=astray))
    assert (other.left, other.right) == (calibration.left, calibration.right)
    assert other.error_mm > calibration.error_mm + 0.2


@pytest.mark.parametrize(
    ("taps", "reason"),
    [
        (lambda: Pcnt(**PLAIN).taps(0, [m + 1.3 * (m == MARKS[3]) for m in MARKS]), "limit is 1 mm.* mark 4"),
        (lambda: Pcnt(**PLAIN, noise=2).taps(), "limit is 1 mm"),
        (lambda: Pcnt(**PLAIN).taps(aim=1.5), "limit is 1 mm"),
        (lambda: Pcnt(**PLAIN).taps(marks=random.Random(1).sample(MARKS, len(MARKS))), "out of turn"),
        (lambda: Pcnt(bits((0, 6, 0), (1, 6, 0)), []).taps(), "only one field"),
        (lambda: Pcnt([], []).taps(), "no field"),
        (lambda: [(b"\x81" + bytes(10)) * 20] * len(MARKS), "no field"),
        (lambda: Pcnt(**PLAIN).taps()[1:], "19 taps"),
        (lambda: [*Pcnt(**PLAIN).taps()[:-1], b""], "mark 20 has fewer"),
    ],
)
def test_refusals_name_their_cause(taps, reason):
    with pytest.raises(CalibrationRefused, match=reason):
        calibrate(taps())


def test_the_decoder_finds_its_way_after_garbage(calibration):
    decoder = PcntDecoder(lambda: calibration)
    decoder.feed(random.Random(0).randbytes(20_000))
    events = decoder.feed(Pcnt(**PLAIN, noise=0, strays=0).stroke([80 + 90j] * 3))
    assert [e[:2] for e in events if isinstance(e, Sample)] == [pytest.approx((80, 90), abs=0.5)] * 3


def test_a_saved_calibration_is_read_back_or_refused_with_a_cause(calibration):
    text = calibration.to_json()
    assert Calibration.from_json(text.encode()) == Calibration.from_json(text.encode("utf-16")) == calibration
    saved = json.loads(text)
    for damage, reason in [
        ({"format": 2}, "format 2"),
        ({"error_mm": float("nan")}, "nan"),
        ({"left": saved["right"]}, "one place"),
        ({"left": saved["left"] | {"field": {"offsets": [13], "shift": 0, "width": 7}}}, "outside"),
        ({"left": None}, "damaged"),
    ]:
        with pytest.raises(DeviceError, match=reason):
            Calibration.from_json(json.dumps(saved | damage).encode())
