"""UNIPEN in: keywords that start a line with a dot, each followed by its values. Its y points up."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from inkd.formats.fields import numbers_in
from inkd.formats.source import FormatError, Source, at
from inkd.formats.units import sizer
from inkd.ink import Box, Page, Stroke, bounds

_KEYWORD = re.compile(r"\s*\.([A-Z][A-Z_0-9]*)\b(.*)", re.DOTALL)
_TELLING = re.compile(r"(?:^|[\r\n])[ \t]*\.(?:PEN_DOWN|COORD|DATA_SOURCE|HIERARCHY|[XY]_POINTS_PER_\w+)\s")
_RESOLUTION = re.compile(r"([XY])_POINTS_PER_(MM|INCH)")
_SEGMENT = re.compile(r'(\S+)\s*([\d:,-]*)[^"]*(?:"(.*)")?', re.DOTALL)
_OVERWRITTEN_SHARE = 0.3

_Rows = list[tuple[int, str]]


def recognise(source: Source) -> bool:
    return bool(_KEYWORD.match(source.text_head) and _TELLING.search(source.text_head))


def read(source: Source) -> Iterator[Page]:
    document = _Document()
    for keyword, rows in _statements(source):
        document.take(keyword, rows)
    sized = sizer(document.unitless, source)
    for sheet in document.sheets():
        yield Page(list(map(sized, sheet.strokes)), sheet.title, sheet.notebook)


def _statements(source: Source) -> Iterator[tuple[str, _Rows]]:
    keyword = ""
    rows: _Rows = []
    for number, line in source.lines():
        if found := _KEYWORD.match(line):
            yield keyword, rows
            keyword, rows = found[1], [(number, found[2])]
        elif text := line.strip().strip("\x1a"):
            rows.append((number, text))
    yield keyword, rows


@dataclass
class _Segment:
    level: str
    first: int
    last: int | None
    """None where it runs to the next segment."""
    label: str | None


@dataclass
class _Set:
    """Segments count a set's components: the blocks, pen up or down, that have points."""

    components: list[Stroke | None] = field(default_factory=list)
    segments: list[_Segment] = field(default_factory=list)
    boxes: set[int] = field(default_factory=set)
    comments: set[int] = field(default_factory=set)
    writer: str | None = None


class _Document:
    def __init__(self) -> None:
        self.unitless: set[Stroke] = set()
        self._sets = [_Set()]
        self._columns: list[str] = []
        self._levels: list[str] = []
        self._mm_per_unit: dict[str, float] = {}

    def take(self, keyword: str, rows: _Rows) -> None:
        current = self._sets[-1]
        here = len(current.components)
        text = " ".join(text for _, text in rows).strip()
        match keyword:
            case "PEN_DOWN" if text:
                current.components.append(self._stroke(rows))
            case "PEN_UP" if text:
                current.components.append(None)
            case "COORD":
                self._columns = text.upper().split()
                if not {"X", "Y"} <= set(self._columns):
                    raise FormatError(f"line {rows[0][0]}: .COORD has no X and Y")
            case "HIERARCHY":
                self._levels = text.split()
            # A set's segments may be listed ahead of it.
            case "START_SET" if here:
                self._sets.append(_Set(writer=current.writer))
            case "START_BOX":
                current.boxes.add(here)
            case "COMMENT":
                current.comments.add(here)
            case "WRITER_ID" if not here:
                current.writer = text or None
            case "SEGMENT" if found := _SEGMENT.match(text):
                spans = [int(index) for index in re.findall(r"(?<![:\d])\d{1,9}", found[2])]
                label = found[3] and re.sub(r'\\(["\\])', r"\1", found[3])
                segment = _Segment(found[1], min(spans, default=here), max(spans, default=None), label)
                current.segments.append(segment)
            case _ if found := _RESOLUTION.fullmatch(keyword):
                # Some corpora write a question mark or 0 for a resolution that they do not know.
                if (value := re.match(r"\d*\.?\d+(?:[eE][-+]?\d+)?", text)) and float(value[0]):
                    self._mm_per_unit[found[1]] = (1 if found[2] == "MM" else 25.4) / float(value[0])

    def sheets(self) -> Iterator[Page]:
        """Corpora often have every word written in the same box. Each is then a page, so as to be legible."""
        for ink in self._sets:
            for items in self._boxes(ink):
                words = [item for item in items if not _is_placeholder(item)]
                places = [bounds(word.strokes) for word in words]
                if 2 * sum(_overwrites(*pair) for pair in pairwise(places)) >= len(words) - 1:
                    yield from words
                    if dots := [stroke for item in filter(_is_placeholder, items) for stroke in item.strokes]:
                        yield Page(dots, notebook=ink.writer)
                else:
                    yield Page([stroke for item in items for stroke in item.strokes], notebook=ink.writer)

    def _boxes(self, ink: _Set) -> Iterator[list[Page]]:
        """For each writing box, its largest segments and the ink between them."""
        used = [segment.level for segment in ink.segments]
        top = next(filter(set(used).__contains__, [*self._levels, *used]), None)
        segments = [segment for segment in ink.segments if segment.level == top]
        labels = {segment.first: segment.label for segment in segments}
        size = len(ink.components)
        starts = {0, size, *ink.comments, *labels, *(s.last + 1 for s in segments if s.last is not None)}
        covered = 0
        for segment in sorted(segments, key=lambda segment: segment.first):
            last = min(segment.last or 0, size - 1)
            starts.difference_update(range(max(segment.first, covered) + 1, last + 1))
            covered = max(covered, last)
        items: list[Page] = []
        for start, end in pairwise(sorted(starts | ink.boxes)):
            if start in ink.boxes and items:
                yield items
                items = []
            if strokes := [stroke for stroke in ink.components[start:end] if stroke]:
                items.append(Page(strokes, labels.get(start) or None, ink.writer))
        if items:
            yield items

    def _stroke(self, rows: _Rows) -> Stroke:
        columns = self._columns or ["X", "Y"]
        values: list[float] = []
        for number, text in rows:
            with at(f"line {number}"):
                row = numbers_in("it", text)
                # Without .COORD, which may be in an included file, X and Y come first.
                row = row if self._columns else row[:2]
                if len(row) % len(columns):
                    raise FormatError(f"it has {len(row)} values, but a point is {' '.join(columns)}")
            values += row
        channels = dict(zip(columns, np.reshape(values, (-1, len(columns))).T, strict=True))
        either = next(iter(self._mm_per_unit.values()), 1.0)
        x_scale, y_scale = (self._mm_per_unit.get(axis, either) for axis in "XY")
        with at(f"line {rows[0][0]}"):
            stroke = Stroke.of(channels["X"] * x_scale, 0 - channels["Y"] * y_scale, channels.get("T"))
        if not self._mm_per_unit:
            self.unitless.add(stroke)
        return stroke


def _is_placeholder(item: Page) -> bool:
    """A corpus withholds a word by putting its strokes at the origin, which keeps the numbering."""
    return not any(bounds(item.strokes))


def _overwrites(one: Box, other: Box) -> bool:
    width = min(one.x1, other.x1) - max(one.x0, other.x0)
    height = min(one.y1, other.y1) - max(one.y0, other.y0)
    smaller = min(one.width * one.height, other.width * other.height)
    return min(width, height) >= 0 and width * height >= _OVERWRITTEN_SHARE * smaller
