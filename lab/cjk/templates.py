"""How each character is written, by KanjiVG, by Hanzi Writer's data and, for punctuation, by us."""

import json
import re
from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path
from typing import NamedTuple

import numpy as np
from defusedxml import ElementTree

from inkd.cjk.features import Points

SVG = "{http://www.w3.org/2000/svg}"
KANJI_SIDE = 85
"""Of a usual kanji in KanjiVG's square of 109. It is the templates' unit."""
HANZI_SIDE = 830

_RING = np.exp(1j * np.linspace(np.pi / 2, 5 * np.pi / 2, 13))
_BOW = 0.25 * np.cos(np.linspace(2, 4.28, 7)) + 0.55j * np.sin(np.linspace(2, 4.28, 7))[::-1]
_DOT = np.array([0, 0.04 + 0.04j])
_COMMA = np.array([0, 0.04 + 0.06j, -0.07 + 0.22j])
_HOOK = np.array([-0.2 - 0.3j, -0.12 - 0.47j, 0.1 - 0.48j, 0.2 - 0.3j, 0.14 - 0.15j, 0, 0.2j])
PUNCTUATION = {
    "、": [np.array([0, 0.1 + 0.08j, 0.17 + 0.19j]) - 0.3 + 0.3j],
    "。": [0.12 * _RING - 0.25 + 0.38j],
    "，": [_COMMA - 0.25 + 0.35j],
    "：": [_DOT - 0.2j, _DOT + 0.25j],
    "；": [_DOT - 0.2j, _COMMA + 0.2j],
    "！": [np.array([-0.5j, 0.2j]), _DOT + 0.43j],
    "？": [_HOOK, _DOT + 0.43j],
    "「": [np.array([0.35 - 0.5j, -0.5j, 0.1j])],
    "」": [np.array([-0.1j, 0.5j, -0.35 + 0.5j])],
    "（": [_BOW + 0.3],
    "）": [-_BOW.conj() - 0.3],
    "〇": [0.42 * _RING.conj()],
}


class Template(NamedTuple):
    character: str
    strokes: list[Points]
    """Around the middle of the character's square."""
    components: list[int]
    """For each stroke, the outermost component that it belongs to."""


def _rows(encoding: str, first: int, last: int) -> str:
    codes = (bytes([0xA0 + row, 0xA0 + cell]) for row in range(first, last + 1) for cell in range(1, 95))
    return "".join(text for code in codes if len(text := code.decode(encoding, "ignore")) == 1)


DIGITS = "0123456789"
KANA = _rows("euc_jp", 4, 5) + "ー々・"
JIS_1, JIS_2 = _rows("euc_jp", 16, 47), _rows("euc_jp", 48, 84)
GB_1, GB_2 = _rows("gb2312", 16, 55), _rows("gb2312", 56, 87)


def punctuation(character: str) -> Template:
    strokes = PUNCTUATION[character]
    return Template(character, strokes, [0] * len(strokes))


def kanjivg(characters: str, variants: bool = False) -> Iterator[Template]:
    """With `variants`, also the other forms and stroke orders that KanjiVG has."""
    folder = Path(str(distribution("kanjivg").locate_file("kanji")))
    names = {f"{ord(character):05x}" for character in characters}
    for path in sorted(folder.iterdir() if variants else (folder / f"{name}.svg" for name in names)):
        if path.name[:5] in names and path.exists():
            text = path.read_text("utf-8")
            # The prefix kvg is declared in the DTD alone in some releases.
            whole = ElementTree.fromstring(text[text.index("<svg") :].replace(" kvg:", " "))[0][0]
            parts = [(i, s.attrib["d"]) for i, part in enumerate(whole) for s in part.iter(f"{SVG}path")]
            strokes = [(flattened(data) - 54.5 - 54.5j) / KANJI_SIDE for _, data in parts]
            yield Template(chr(int(path.name[:5], 16)), strokes, [i for i, _ in parts])


def hanzi_writer(characters: str, folder: Path) -> Iterator[Template]:
    for character in characters:
        if (path := folder / f"{character}.json").exists():
            record = json.loads(path.read_text("utf-8"))
            strokes = [(np.array(line) @ [1, -1j] - 512 + 388j) / HANZI_SIDE for line in record["medians"]]
            radical = record.get("radStrokes", ())
            yield Template(character, strokes, [int(i in radical) for i in range(len(strokes))])


def flattened(data: str) -> Points:
    """KanjiVG's paths hold only a move and cubic curves. This is ten times as fast as svgelements."""
    points, handle = [0j], 0j
    for command, text in re.findall(r"([A-Za-z])([^A-Za-z]*)", data):
        numbers = [float(number) for number in re.findall(r"-?(?:\d+\.?\d*|\.\d+)", text)]
        pairs = [complex(x, y) for x, y in zip(numbers[::2], numbers[1::2], strict=True)]
        count = {"m": 1, "c": 3, "s": 2}[command.lower()]
        for i in range(0, len(pairs), count):
            a = points[-1]
            given = [pair + (a if command.islower() else 0) for pair in pairs[i : i + count]]
            if count == 1:
                points.append(handle := given[0])
                continue
            b, handle, d = given if count == 3 else [2 * a - handle, *given]
            points += [
                (1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * handle) + t**3 * d
                for t in (0.25, 0.5, 0.75, 1)
            ]
    return np.array(points[1:])


def simplified(stroke: Points, tolerance: float) -> Points:
    """Douglas and Peucker's polyline."""

    def before_last(points: list[complex]) -> list[complex]:
        first, chord = points[0], points[-1] - points[0]
        square = abs(chord) ** 2 or 1.0
        gaps = [
            abs(p - first - chord * min(max(((p - first) * chord.conjugate()).real / square, 0), 1))
            for p in points[1:-1]
        ]
        if not gaps or max(gaps) <= tolerance:
            return [first]
        far = gaps.index(max(gaps)) + 1
        return before_last(points[: far + 1]) + before_last(points[far:])

    return np.array([*before_last(stroke.tolist()), stroke[-1]])
