"""The M210's memory, from constructed images only, and STF, from constructed files and one real page."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkd.ink import InkError
from inkd.pendata.m210 import on_page, read_notes
from inkd.pendata.stf import MAGIC, MM_PER_UNIT, read_strokes
from tests.support.livescribe import stf, stf_of_bits
from tests.support.m210 import memory_image
from tests.support.needs import real_data
from tests.support.pens import shapes

A, B = [(-200, 3000), (-190, 3010)], [(0, 0), (5, 7), (-1, 9)]
ONE_NOTE = bytes.fromhex("1A00003F0101 0000000000000000 38FFB80B 42FFC20B 00000080")


def notes(image):
    return [shapes(note.strokes) for note in read_notes(image)]


def units(stroke):
    return np.rint([stroke.x / MM_PER_UNIT, stroke.y / MM_PER_UNIT, stroke.pressure * 63]).T.tolist()


@pytest.mark.parametrize(
    "end", [b"", bytes(5), bytes(14) + b"padding", b"\xff\xff\xff\x9f\x02\x01" + bytes(30), b"\xff" * 40]
)
def test_every_known_end_of_the_chain(end):
    assert notes(ONE_NOTE + end) == [[A]]


def test_empty_notes_and_spare_pen_ups_are_skipped_and_an_open_stroke_is_kept():
    assert notes(memory_image([[A, [], B], [], [B]], last_stroke_open=True)) == [[A, B], [B]]


def test_a_note_that_was_never_closed_runs_to_the_padding():
    assert notes(b"\xff\xff\xff\x5f" + ONE_NOTE[4:-4] + bytes(30)) == [[A]]


def test_flags_reject_no_note():
    assert notes(ONE_NOTE[:3] + b"\x80" + ONE_NOTE[4:]) == [[A]]


@pytest.mark.parametrize(("following", "cause"), [(3, "damaged"), (41, "damaged"), (4000, "cut short")])
def test_a_broken_chain_is_an_error_after_the_notes_before_it(following, cause):
    found = read_notes(ONE_NOTE + following.to_bytes(3, "little") + ONE_NOTE[3:])
    assert shapes(next(found).strokes) == [A]
    with pytest.raises(InkError, match=f"byte 26 is {cause}"):
        list(found)


def test_ink_runs_away_from_the_clip_and_is_never_mirrored():
    assert [on_page(50, 500, 50, clip) for clip in ("top", "left", "right")] == [(1, 10), (10, -1), (-10, 1)]


def test_the_real_livescribe_page():
    strokes = list(read_strokes(real_data("captures/livescribe/page-2208.1.12.19.stf").read_bytes()))
    assert [len(stroke) for stroke in strokes] == [16, 9, 23, 17, 10, 8, 7, 2, 19, 34, 14, 13, 189, 14, 10]
    assert (strokes[0].t[0], strokes[-1].t[0]) == (7059567802, 7059578454)
    points = [point for stroke in strokes for point in units(stroke)]
    assert (points[0], points[-1]) == ([1010, 789, 30], [3255, 1094, 0])
    assert np.sum(points, axis=0).tolist() == [870747, 360372, 11100]


def test_stf_long_pauses_and_byte_corrections():
    after_75_ticks = "11 0 01001011 0 11111110 00000011 0"
    after_300_ticks = f"11 10 {300:016b} 1 {7:016b} {8:016b} 0"
    [stroke] = read_strokes(
        stf_of_bits(f"{9:016b} {9:016b} 110010 {after_75_ticks} {after_300_ticks} 0 1100")
    )
    assert units(stroke) == [[9, 9, 30], [7, 12, 30], [7, 8, 30]]
    assert stroke.t.tolist() == [200, 1200, 5200]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"PK", "not an STF"),
        (MAGIC + b"\0\0\x80", "rate is 0"),
        (stf([(1, 2)])[:-1], "cut short"),
        (stf([(1, 2)])[:-1] + b"\x07", "no stroke starts with 0x07"),
    ],
)
def test_stf_errors_name_the_cause(data, cause):
    with pytest.raises(InkError, match=cause):
        list(read_strokes(data))


@given(st.binary(max_size=200), st.integers(0, 40))
def test_garbage_gives_bounded_ink_or_an_ink_error(garbage, at):
    for read, start, least_bytes in (read_notes, ONE_NOTE, 18), (read_strokes, stf([(1, 2)] * 9), 7):
        found, data = [], start[:at] + garbage
        with suppress(InkError):
            found.extend(read(data))
        assert len(found) <= len(data) / least_bytes
