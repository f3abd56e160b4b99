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
# In sweeps: the pen may have gone to another line.
_LIFT = 2.5
# In writing sizes: how far apart two pieces of a line may lie.
_GAP, _GAP_IN_TURN, _OFFSET, _MARK_OFFSET = 2.5, 9.0, 1.0, 2.2
# Pieces were written in turn if their strokes are no more than this many apart.
_IN_TURN = 6


def runs(traces: Traces, text: Ids, follows: Floats) -> list[Ids]:
    """`follows` holds each stroke's log odds of being in the line of the stroke before it."""
    before, after = text[:-1], text[1:]
    lift = np.abs(traces.points[after, 0] - traces.points[before, -1])
    sweeps = traces.sweep[text[np.clip(np.arange(len(after))[:, None] + np.arange(-2, 4), 0, len(after))]]
    linked = (after == before + 1) & (follows[after] > _SURELY_SAME_LINE) & (lift < _LIFT * sweeps.max(1))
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


def fixate(rows: Sequence[Row], drawings: Ids, doubtful: Ids) -> list[Row]:
    """The paper's fixation: a stroke that was taken for drawing but lies in a line's box joins the line.

    Unless it is among the doubtful, it must be a letter's size in a long line: underlines and the
    corners of a label's frame lie in boxes too.
    """
    traces, fixed = rows[0].traces, list(rows)
    nearby = _rows_near(traces.centre[drawings], rows, 3)
    for stroke, in_doubt, near in zip(drawings, np.isin(drawings, doubtful), nearby, strict=True):
        for n in np.unique(near):
            row = rows[n]
            if not (in_doubt or (row.is_long and traces.radius[stroke] < 1.5 * row.size)):
                continue
            low, high = corners(row.points.ravel())
            start, end = corners(traces.points[stroke] / row.direction)
            room = np.array([start - low, high - end]) / row.size
            if room.real.min() > -0.3 and room.imag.min() > (-1 if row.is_long else -0.3):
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

    def between(self, start: complex, end: complex, size: float) -> bool:
        """Whether a drawing that is larger than `size` crosses the way."""
        near = (np.abs(self._centres - start) < self._radii + abs(end - start)) & (self._radii > size)
        paths = (self._paths[near] - start) / (end - start)
        crosses = paths.imag[:, 1:] * paths.imag[:, :-1] <= 0
        place = (paths.real[:, 1:] + paths.real[:, :-1]) / 2
        return bool(np.any(crosses & (place > 0) & (place < 1)))


def _misfit(one: Row, other: Row, walls: _Walls) -> float:
    """Below 1 if the two belong to one line."""
    host, guest = (one, other) if one.ink >= other.ink else (other, one)
    size = host.size
    if abs(((guest.middle - host.middle) / host.direction).imag) > 4 * size:
        return np.inf
    is_small = guest.ink < 3 * size
    if not is_small and guest.is_long:
        if abs((guest.direction / host.direction).imag) > 0.4:
            return np.inf
        size = min(size, guest.size)
    guest = guest.facing(host.direction)
    left, right = max(host.start, guest.start), min(host.end, guest.end)
    meeting, gap = (left + right) / 2, (left - right) / size
    in_turn = np.abs(host.ids[:, None] - guest.ids[[0, -1]]).min() <= _IN_TURN
    widest = _GAP_IN_TURN if in_turn else _GAP
    if gap > widest:
        return np.inf
    level = host.level(meeting, 4 * size)
    offset = abs(guest.level(meeting, 4 * size) - level) / size
    if is_small and np.ptp(guest.points.imag) < 1.3 * size:
        allowed = _MARK_OFFSET
    else:
        allowed = _OFFSET * (1.5 if in_turn and gap > -1 else 1)
    misfit = max(offset / allowed, gap / widest) * (0.8 if in_turn else 1)
    if misfit < 1 and gap > 0.5:
        start, end = (complex(along, level) * host.direction for along in (right, left))
        if walls.between(start, end, 1.5 * size):
            return np.inf
    return misfit
