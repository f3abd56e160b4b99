"""Text strokes into lines: first runs of strokes written in turn, then runs that lie in line."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache, partial
from itertools import pairwise

import numpy as np

from inkd.ink import Floats
from inkd.layout.nearby import nearest_boxes
from inkd.layout.rows import Row
from inkd.layout.traces import Ids, Points, Traces, corners, unit

# Log odds. A wrong cut is mended by `join`, and a wrong link is not.
_SURELY_SAME_LINE, _CERTAIN = 2.0, 5.0
# In sweeps: the pen may have gone to another line.
_LIFT, _DROP = 3.5, 0.7
# In writing sizes: with less ink than this, a piece may be a dot or a bar.
_SMALL = 2.0
# In writing sizes: how far apart two pieces of a line may lie, along it and across.
_GAP, _GAP_IN_TURN = 1.5, 9.0
_OFFSET, _WIDER_OFFSET, _MARK_OFFSET, _CLEARANCE = 0.85, 1.2, 2.3, 0.7
# Pieces were written in turn if their strokes are no more than this many apart.
_IN_TURN = 6


def runs(traces: Traces, text: Ids, follows: Floats, progress: Points) -> list[Ids]:
    """`follows` holds each stroke's log odds of being in the line of the stroke before it."""
    places = np.arange(len(text))
    around = text[np.clip(places[1:, None] + np.arange(-3, 3), 0, len(text) - 1)]
    frame = unit(progress[around].sum(1)) * np.maximum(
        traces.sweep[around].max(1), traces.writing_size(text) / 3
    )
    # Dots and bars lie off the line, so the pen's moves are measured from the last letter.
    is_letter = np.append(True, traces.length[text[1:]] > np.abs(frame))
    before, after = text[np.maximum.accumulate(places * is_letter)[:-1]], text[1:]
    lift = (traces.points[after, 0] - traces.points[before, -1]) / frame
    drop = np.abs(((traces.centre[after] - traces.centre[before]) / frame).imag)
    may_be_return = (lift.real < 0.3) & (drop > np.where(is_letter[1:], 1, 1.5) * _DROP)
    needed = np.where(may_be_return, _CERTAIN, _SURELY_SAME_LINE)
    linked = (np.diff(text) == 1) & (np.abs(lift) <= _LIFT) & (follows[after] > needed)
    return np.split(text, np.flatnonzero(~linked) + 1)


def join(pieces: Sequence[Row], drawings: Ids) -> list[Row]:
    """In rounds, each row joins the larger neighbour that it fits best. A drawing between two parts them."""
    misfit = cache(partial(_misfit, walls=_Walls(pieces[0].traces, drawings)))
    rows, pairs = dict(enumerate(pieces)), _neighbouring(pieces)
    # Good fits go first, so that a scrap meets its own line whole before it settles for the next one.
    for limit in (0.45, 1):
        while True:
            rank = {n: place for place, n in enumerate(sorted(rows, key=lambda n: -rows[n].ink))}
            pairs = {(a, b) if rank[a] < rank[b] else (b, a) for a, b in pairs if a != b}
            worst_first = sorted(((misfit(rows[a], rows[b]), a, b) for a, b in pairs), reverse=True)
            hosts = {guest: host for value, host, guest in worst_first if value < limit}
            if not hosts:
                break
            gains = defaultdict(list)
            for guest in sorted(hosts, key=rank.__getitem__):
                hosts[guest] = hosts.get(hosts[guest], hosts[guest])
                gains[hosts[guest]].append(rows.pop(guest).ids)
            for host, ids in gains.items():
                rows[host] = rows[host].with_strokes(np.concatenate(ids)).straightened()
            pairs = {(hosts.get(a, a), hosts.get(b, b)) for a, b in pairs}
    return list(rows.values())


def fixate(rows: Sequence[Row], drawings: Ids, doubtful: Ids) -> list[Row]:
    """The paper's fixation: a stroke that was taken for drawing but lies in a line's box joins the line.

    Unless it is among the doubtful, it must be a letter's size in a long line: underlines and the
    corners of a label's frame lie in boxes too.
    """
    traces, fixed = rows[0].traces, list(rows)
    nearby = _rows_near(traces.centre[drawings], rows, 3)
    for stroke, in_doubt, near in zip(drawings, np.isin(drawings, doubtful), nearby, strict=True):
        off_line = [abs(((traces.centre[stroke] - rows[n].middle) / rows[n].direction).imag) for n in near]
        for n in near[np.argsort(off_line)]:
            row = rows[n]
            if not (in_doubt or (row.is_long and traces.radius[stroke] < row.size)):
                continue
            low, high = row.box
            start, end = corners(traces.points[stroke] / row.direction)
            room = np.array([start - low, high - end]) / row.size
            if room.real.min() > -0.2 and room.imag.min() > (-1 if row.is_long and in_doubt else -0.1):
                fixed[n] = fixed[n].with_strokes(np.array([stroke]))
                break
    return fixed


def absorb(rows: Sequence[Row], least_ink: float) -> list[Row]:
    """Late touches to several lines can pass for a short line. Each goes to the line whose box it is in."""
    whole, scraps = [r for r in rows if r.ink >= least_ink], [r for r in rows if r.ink < least_ink]
    if not whole or not scraps:
        return list(rows)
    whole = fixate(whole, np.concatenate([row.ids for row in scraps]), np.empty(0, np.intp))
    free = np.ones(len(rows[0].traces), bool)
    free[np.concatenate([row.ids for row in whole])] = False
    return whole + [
        Row(row.traces, ids, row.direction) for row in scraps if len(ids := row.ids[free[row.ids]])
    ]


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


def _misfit(host: Row, guest: Row, walls: _Walls) -> float:
    """Below 1 if the two belong to one line."""
    size = host.size
    if abs(((guest.middle - host.middle) / host.direction).imag) > 4 * size:
        return np.inf
    is_small = guest.ink < _SMALL * size
    if not is_small and guest.is_long:
        if abs((guest.direction / host.direction).imag) > 0.4:
            return np.inf
        if guest.ink > host.ink / 3:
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
    continues = (in_turn and gap > -0.2) or (host.is_long and guest.ink < host.ink / 6)
    allowed = _WIDER_OFFSET if continues else _OFFSET
    if is_small:
        allowed = float(np.interp(guest.height / size, (0.4, 1.2), (_MARK_OFFSET, allowed)))
    clearance = max((host.box[0] - guest.box[1]).imag, (guest.box[0] - host.box[1]).imag) / size
    misfit = max(offset / allowed, gap / widest, clearance / _CLEARANCE) * (0.8 if in_turn else 1)
    if misfit < 1 and gap > 0.5:
        start, end = (complex(along, level) * host.direction for along in (right, left))
        if walls.between(start, end, 1.5 * size):
            return np.inf
    return misfit
