"""Livescribe's stroke files. Each point is a correction to where its speed would have taken the pen."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from inkd.ink import InkError, Stroke
from inkd.ink.stroke import MAX_POINTS

MAGIC = b"\x01\x00Anoto STF v1.0"
# Half a million points of real writing.
MAX_BYTES = 1 << 20
# No source states the unit. An eighth of an Anoto dot gives letters of a believable size.
MM_PER_UNIT = 0.0375

_INK_FILE = re.compile(r"data/(\d{1,10}(?:\.\d{1,10}){3})/([^/]+)/[^/]+\.stf", re.ASCII | re.IGNORECASE)
_END = 0x80
_TIME_BITS = {0x00: 8, 0x08: 16, 0x10: 32, 0x18: 64}
_FULL_FORCE = 63

Code = dict[str, int]


def _code(values_by_length: dict[int, str]) -> Code:
    """A canonical prefix code, as values by their binary digits."""
    code, bits, previous = {}, 0, 0
    for length, spans in values_by_length.items():
        bits, previous = bits << (length - previous), length
        for span in spans.split():
            first, _, last = span.partition("..")
            for value in range(int(first), int(last or first) + 1):
                code[f"{bits:0{length}b}"] = value
                bits += 1
    return code


_FORCE = _code(
    {
        1: "0",
        6: "1 4 7 9..11 13 15 17 20..28 30",
        7: "2 3 5 6 8 12 14 16 18 19 29 31..36 49 52",
        8: "37 45..48 50 51 53 54",
        9: "38..41 44 55 56",
        10: "43 57 58",
        11: "42 59..63",
    }
)
_TICKS = _code(
    {
        1: "1",
        2: "2",
        4: "0 3 4",
        6: "5 6",
        7: "7 8",
        8: "9",
        9: "10 11",
        10: "12..14",
        11: "15",
        12: "16..19 21 22",
        13: "20 23..27",
        14: "28..32 35..37 40",
        15: "38 39 41 44 45 48 50 53 59 60 67 73 82 91 98 99 102",
        16: "33 34 42 43 46 47 49 51 52 54..58 61..66 68..72 74..81 83..90 92..97 100 101 103..127",
    }
)
_DX = _code(
    {
        4: "3..5",
        5: "0..2 6..9 -8..-1",
        6: "10..13 -13..-9",
        7: "14..19 -18..-14",
        8: "20..24 26 -25..-19",
        9: "25 27..34 36 38 -36 -34..-26",
        10: "35 37 39..47 49 55 -57 -50 -47 -46 -44..-37 -35",
    }
)
_DY = _code(
    {
        5: "0..8 -9..-1",
        6: "9..13 -14..-10",
        7: "14..20 -20..-15",
        8: "21..31 -27..-21",
        9: "32..46 49 -45..-43 -40..-28",
        10: "47 48 50..64 66..69 71..73 78 85 -75 -69 -64 -62..-46 -42 -41",
    }
)
_DF = _code(
    {
        1: "0",
        3: "1",
        4: "-1",
        5: "2 -2",
        6: "3 -3",
        7: "4 52 53 -4",
        8: "5 6 49..51 54 55 -17..-12 -7..-5",
        9: "7..13 30 31 36..41 46 48 56 57 -56..-49 -40 -38 -21..-18 -11..-8",
        10: "14..29 32..35 42..45 47 58 -57 -48..-41 -39 -37..-31 -29..-22",
        11: "-59 -58 -30",
        12: "59 -64",
        13: "60..63 -63..-60",
    }
)
_LONGEST_CODE = 16


class _Bits:
    def __init__(self, data: bytes, start: int) -> None:
        self._digits = f"{int.from_bytes(data, 'big'):0{8 * len(data)}b}"
        self.at = 8 * start

    def unsigned(self, count: int) -> int:
        digits = self._digits[self.at : self.at + count]
        if len(digits) < count:
            raise InkError("the file is cut short")
        self.at += count
        return int(digits, 2)

    def signed_byte(self) -> int:
        return (self.unsigned(8) ^ 0x80) - 0x80

    def coded(self, code: Code) -> int:
        digits = self._digits[self.at : self.at + _LONGEST_CODE]
        for length in range(1, len(digits) + 1):
            if (value := code.get(digits[:length])) is not None:
                self.at += length
                return value
        raise InkError("the file is cut short" if len(digits) < _LONGEST_CODE else "it holds an unknown code")

    def next_byte(self) -> int:
        self.at += -self.at % 8
        return self.unsigned(8)


def files_by_page(names: Iterable[str]) -> dict[tuple[str, str], list[str]]:
    """A notebook archive's stroke files by page address and pen serial, oldest first."""
    pages = defaultdict(list)
    for name in sorted(set(names)):  # File names are spans of time.
        if found := _INK_FILE.fullmatch(name):
            pages[found[1], found[2]].append(name)
    return pages


def read_strokes(data: bytes) -> Iterator[Stroke]:
    """Times are on the pen's own clock. At damage it raises InkError, after the strokes before it."""
    if not data.startswith(MAGIC):
        raise InkError("it is not an STF file")
    if len(data) > MAX_BYTES:
        raise InkError(f"it has over {MAX_BYTES:,} bytes")
    bits = _Bits(data, len(MAGIC))
    if not (rate := bits.unsigned(16)):
        raise InkError("its sample rate is 0")
    start_ms = 0
    try:
        while (tag := bits.next_byte()) != _END:
            if tag not in _TIME_BITS:
                raise InkError(f"no stroke starts with {tag:#04x}")
            start_ms += bits.unsigned(_TIME_BITS[tag])
            yield _stroke(bits, start_ms, rate)
    except InkError as error:
        raise InkError(f"byte {bits.at // 8}: {error}") from None


def _stroke(bits: _Bits, start_ms: float, rate: int) -> Stroke:
    x, y, force = bits.unsigned(16), bits.unsigned(16), bits.coded(_FORCE)
    x_speed = y_speed = elapsed = 0
    points = []
    while True:
        pressure = min(max(force / _FULL_FORCE, 0), 1)
        points.append((x * MM_PER_UNIT, y * MM_PER_UNIT, start_ms + elapsed * 1000 / rate, pressure))
        if len(points) > MAX_POINTS:
            raise InkError(f"a stroke has over {MAX_POINTS:,} points")
        is_long_form = bits.unsigned(1)
        ticks = _long_ticks(bits) if is_long_form and bits.unsigned(1) else bits.coded(_TICKS)
        if not ticks:
            return Stroke.of(*zip(*points, strict=True))
        if is_long_form and bits.unsigned(1):
            x_step, y_step = bits.unsigned(16) - x, bits.unsigned(16) - y
        else:
            x_step = (bits.signed_byte() if is_long_form else bits.coded(_DX)) + x_speed * ticks // 256
            y_step = (bits.signed_byte() if is_long_form else bits.coded(_DY)) + y_speed * ticks // 256
        x, y, force, elapsed = x + x_step, y + y_step, force + bits.coded(_DF), elapsed + ticks
        x_speed, y_speed = x_step * (256 // ticks), y_step * (256 // ticks)


def _long_ticks(bits: _Bits) -> int:
    if not bits.unsigned(1):
        return bits.unsigned(8)
    return bits.unsigned(32 if bits.unsigned(1) else 16)
