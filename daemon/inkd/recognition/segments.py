"""Over-segmentation: a line of square characters cut wherever one of them may end."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from inkd.ink import Floats, Stroke
from inkd.layout import Line
from inkd.layout.squares import character_size

# In character sizes.
_MOST_OVERLAP = 0.3
_LATE = 1.2
_LONGEST, _WIDEST_GAP = 1.55, 0.75
# Characters tend to be taller than a column is wide.
_TALLNESS = 1.06
_MOST_STROKES = 34
_MOST_SEGMENTS = 12


@dataclass(frozen=True)
class Segments:
    strokes: list[list[int]]
    """Of each segment, in reading order."""
    boxes: Floats
    """Each segment's least and greatest corner, in character sizes: first along the line, then across it."""
    gaps: Floats
    """Before each segment, and less than 0 where it overlaps the ink before it."""
    size: float
    """Of a character, in millimetres."""

    @classmethod
    def of(cls, line: Line, page: Sequence[Stroke]) -> "Segments":
        boxes = np.array([page[i].box for i in line.strokes]).reshape(-1, 2, 2)
        boxes = boxes[:, :, ::-1] if line.vertical else boxes
        size = _size(boxes) * (_TALLNESS if line.vertical else 1)
        order = _late_strokes_back(boxes[:, :, 0] / size)
        boxes = boxes[order] / size
        before = np.maximum.accumulate(boxes[:, 1, 0])
        after = np.minimum.accumulate(boxes[::-1, 0, 0])[::-1]
        gaps = np.append(0, after[1:] - before[:-1])
        # What follows a cut must reach further than what went before, and so must most of its strokes.
        middles = np.minimum.accumulate(boxes[::-1, :, 0].mean(1))[::-1]
        is_cut = (gaps[1:] > -_MOST_OVERLAP) & (middles[1:] > before[:-1] - _MOST_OVERLAP / 3)
        starts = np.flatnonzero(np.append(True, is_cut))
        corners = [np.minimum.reduceat(boxes[:, 0], starts), np.maximum.reduceat(boxes[:, 1], starts)]
        strokes = [part.tolist() for part in np.split(np.array(line.strokes)[order], starts[1:])]
        return cls(strokes, np.stack(corners, axis=1), gaps[starts], size)

    def __len__(self) -> int:
        return len(self.strokes)

    def ids(self, start: int, stop: int) -> list[int]:
        return [i for segment in self.strokes[start:stop] for i in segment]

    def extent(self, start: int, stop: int) -> tuple[float, float]:
        """Along the line and across it."""
        along, across = self.boxes[start:stop, 1].max(0) - self.boxes[start:stop, 0].min(0)
        return float(along), float(across)

    def offset(self, segment: int) -> float:
        """Below the middle of a row, or to the right of a column's."""
        around = self.boxes[max(0, segment - 5) : segment + 3, :, 1]
        return float(self.boxes[segment, :, 1].mean() - (around.min() + around.max()) / 2)

    def composites(self) -> Iterator[tuple[int, int]]:
        """The start and stop of every run of segments that may be one character."""
        for start in range(len(self)):
            yield start, start + 1
            for stop in range(start + 2, min(start + _MOST_SEGMENTS, len(self)) + 1):
                too_long = (
                    self.extent(start, stop)[0] > _LONGEST or len(self.ids(start, stop)) > _MOST_STROKES
                )
                if too_long or self.gaps[stop - 1] > _WIDEST_GAP:
                    break
                yield start, stop


def _size(boxes: Floats) -> float:
    """How thick the line is in most places, unless its characters are as flat as 一."""
    rough = character_size((boxes[:, 1] - boxes[:, 0]).max(1))
    middles = boxes[:, :, 0].mean(1)
    near = (boxes[np.abs(middles - middle) < rough / 2, :, 1] for middle in middles[:: len(boxes) // 40 + 1])
    usual = float(np.percentile([np.ptp(each) for each in near], 60))
    length, thickness = np.ptp(boxes.reshape(-1, 2), axis=0).tolist()
    return max(usual, 0.75 * rough, thickness if length < _LONGEST * thickness else 0.0)


def _late_strokes_back(spans: Floats) -> list[int]:
    """Writing order, except that a stroke that was added behind the pen follows the one nearest to it."""
    order: list[int] = []
    middles, front = spans.mean(1), -np.inf
    for stroke, end in enumerate(spans[:, 1]):
        is_late = end < front - _LATE
        place = int(np.abs(middles[order] - middles[stroke]).argmin()) + 1 if is_late else len(order)
        order.insert(place, stroke)
        front = max(front, end)
    return order
