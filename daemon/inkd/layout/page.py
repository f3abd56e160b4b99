"""The steps from a page's strokes to its layout."""

from collections.abc import Sequence

import numpy as np

from inkd.ink import Stroke
from inkd.layout.result import Kind, Layout, Line

VERSION = 1


def analyse(strokes: Sequence[Stroke], *, classify: bool = True, fixation: bool = True) -> Layout:
    if not strokes:
        return Layout([], [])
    size = float(np.percentile([stroke.box.height for stroke in strokes], 70))
    kinds: list[Kind] = ["drawing" if classify and s.box.height > 6 * size else "text" for s in strokes]
    rows: list[list[list[int]]] = []
    right = middle = 0.0
    for i, stroke in enumerate(strokes):
        if kinds[i] == "text":
            box = stroke.box
            if not rows or (box.x0 < right - 6 * size and box.y0 > middle + size):
                rows.append([[]])
                right = box.x1
            elif box.x0 > right + 0.7 * size:
                rows[-1].append([])
            rows[-1][-1].append(i)
            right, middle = max(right, box.x1), (box.y0 + box.y1) / 2
    lines = [Line(tuple(i for word in row for i in word), 0.0, [tuple(word) for word in row]) for row in rows]
    return Layout(kinds, lines)
