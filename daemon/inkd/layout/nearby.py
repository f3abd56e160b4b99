"""Which boxes lie near which points, without comparing every pair."""

from collections.abc import Iterator

import numpy as np

from inkd.ink import Floats
from inkd.layout.traces import Ids, Points, corners

_TILE = 128
_CANDIDATES = 192


def nearest_boxes(points: Points, low: Points, high: Points, count: int) -> Ids:
    """For each point, up to `count` boxes in no order. May miss one where very many overlap."""
    count = min(count, len(low))
    found = np.empty((len(points), count), np.intp)
    for tile, boxes in _tiles(points, np.arange(len(points)), low, high, np.arange(len(low))):
        here = points[tile, None]
        distance = _distance(here, here, low[boxes], high[boxes])
        found[tile] = boxes[np.argpartition(distance, count - 1)[:, :count]]
    return found


def _tiles(points: Points, tile: Ids, low: Points, high: Points, boxes: Ids) -> Iterator[tuple[Ids, Ids]]:
    """Halves the points until few are left, each half keeping the boxes that are nearest to it."""
    start, end = corners(points[tile])
    keep = max(_CANDIDATES, len(tile))
    if len(boxes) > keep:
        boxes = boxes[np.argpartition(_distance(start, end, low[boxes], high[boxes]), keep)[:keep]]
    if len(tile) <= _TILE:
        yield tile, boxes
        return
    place = points[tile].real if (end - start).real > (end - start).imag else points[tile].imag
    for half in np.array_split(tile[np.argsort(place)], 2):
        yield from _tiles(points, half, low, high, boxes)


def _distance(start: Points, end: Points, low: Points, high: Points) -> Floats:
    """The squared gap between boxes."""
    x = np.maximum(np.maximum(low.real - end.real, start.real - high.real), 0)
    y = np.maximum(np.maximum(low.imag - end.imag, start.imag - high.imag), 0)
    gap: Floats = x * x + y * y
    return gap
