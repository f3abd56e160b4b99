"""Text strokes into lines: first runs of strokes written in turn, then runs that lie in line."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from inkd.ink import Floats
from inkd.layout.nearby import nearest_boxes
from inkd.layout.rows import Row
from inkd.layout.traces import Ids, Points, Traces, corners

# Log odds. A wrong cut is mended by `join`, and a wrong link is not.
_SURELY_SAME_LINE = 2.0
# In writing sizes: how far apart two pieces of a line may lie.
_GAP, _GAP_IN_TURN, _OFFSET, _MARK_OFFSET = 2.5, 9.0, 1.0, 2.2


def runs(text: Ids, follows: Floats) -> list[Ids]:
    """`follows` holds each stroke's log odds of being in the line of the stroke before it."""
    linked = (np.diff(text) == 1) & (follows[text[1:]] > _SURELY_SAME_LINE)
    return np.split(text, np.flatnonzero(~linked) + 1)


def join(pieces: Sequence[Row], drawings: Ids) -> list[Row]:
    """Merges neighbouring pieces, the best fit first. A ruled line between two keeps them apart."""
    walls = _Walls(pieces[0].traces, drawings)
    rows, leader = dict(enumerate(pieces)), list(range(len(pieces)))

    def find(piece: int) -> int:
        while leader[piece] != piece:
            piece = leader[piece]
        return piece

    pairs = _neighbouring(pieces)
    # The second pass meets lines, where the first met scraps too small to show their size and level.
    for _ in range(2):
        pairs = {(min(a, b), max(a, b)) for a, b in ((find(a), find(b)) for a, b in pairs) if a != b}
        for misfit, a, b in sorted((_misfit(rows[a], rows[b], walls), a, b) for a, b in pairs):
            if misfit >= 1:
                break
            host, guest = sorted((find(a), find(b)), key=lambda n: -rows[n].ink)
            if host != guest and _misfit(rows[host], rows[guest], walls) < 1:
                leader[guest] = host
                rows[host] = rows[host].with_strokes(rows.pop(guest).ids).straightened()
    return list(rows.values())


def fixate(rows: Sequence[Row], doubtful: Ids) -> list[Row]:
    """The paper's fixation: a stroke that was taken for drawing but lies in a line's box joins the line."""
    traces, fixed = rows[0].traces, list(rows)
    for stroke, near in zip(doubtful, _rows_near(traces.centre[doubtful], rows, 3), strict=True):
        for n in np.unique(near):
            low, high = corners(rows[n].points.ravel())
            start, end = corners(traces.points[stroke] / rows[n].direction)
            room = np.array([start - low, high - end]) / rows[n].size
            if room.real.min() > -0.3 and room.imag.min() > -0.3:
                fixed[n] = fixed[n].with_strokes(np.array([stroke]))
                break
    return fixed


def _rows_near(points: Points, rows: Sequence[Row], count: int) -> Ids:
    if not len(points):
        return np.empty((0, count), np.intp)
    ids = np.concatenate([row.ids for row in rows])
    owner = np.repeat(np.arange(len(rows)), [len(row.ids) for row in rows])
    return owner[nearest_boxes(points, *corners(rows[0].traces.points[ids]), count)]


def _neighbouring(pieces: Sequence[Row]) -> set[tuple[int, int]]:
    probes = [
        row.middle + (along - (row.middle / row.direction).real) * row.direction
        for row in pieces
        for along in (row.start - row.size, (row.start + row.end) / 2, row.end + row.size)
    ]
    near = _rows_near(np.array(probes), pieces, 4).reshape(len(pieces), -1).tolist()
    return {(n, other) for n, others in enumerate(near) for other in others} | set(
        pairwise(range(len(pieces)))
    )


class _Walls:
    def __init__(self, traces: Traces, drawings: Ids) -> None:
        self._paths = traces.points[drawings, ::2]
        self._centres, self._radii = traces.centre[drawings], traces.radius[drawings]

    def between(self, start: complex, end: complex) -> bool:
        near = np.abs(self._centres - start) < self._radii + abs(end - start)
        paths = (self._paths[near] - start) / (end - start)
        crosses = paths.imag[:, 1:] * paths.imag[:, :-1] <= 0
        place = (paths.real[:, 1:] + paths.real[:, :-1]) / 2
        return bool(np.any(crosses & (place > 0) & (place < 1)))


def _misfit(one: Row, other: Row, walls: _Walls) -> float:
    """Below 1 if the two belong to one line."""
    host, guest = (one, other) if one.ink >= other.ink else (other, one)
    if guest.is_long and abs((guest.direction / host.direction).imag) > 0.4:
        return np.inf
    size, middle = host.size, guest.middle / host.direction
    if abs(middle.imag - (host.middle / host.direction).imag) > 4 * size:
        return np.inf
    guest = guest.facing(host.direction)
    left, right = max(host.start, guest.start), min(host.end, guest.end)
    meeting, gap = (left + right) / 2, (left - right) / size
    in_turn = 0 < guest.ids[0] - host.ids[-1] <= 2 or 0 < host.ids[0] - guest.ids[-1] <= 2
    widest = _GAP_IN_TURN if in_turn else _GAP
    if gap > widest:
        return np.inf
    level = host.level(meeting, 4 * size)
    offset = abs(guest.level(meeting, 4 * size) - level) / size
    is_mark = guest.weights.max() < 2.5 * size and np.ptp(guest.points.imag) < 1.3 * size
    allowed = _MARK_OFFSET if is_mark else _OFFSET * (1.5 if in_turn and gap > -1 else 1)
    misfit = max(offset / allowed, gap / widest) * (0.8 if in_turn else 1)
    if (
        misfit < 1
        and gap > 0.5
        and walls.between(*(complex(x, level) * host.direction for x in (right, left)))
    ):
        return np.inf
    return misfit
