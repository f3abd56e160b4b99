"""Each stroke's features, its neighbours, and the features of each such pair.

Everything is measured in the stroke's own frame and against its own size, so that neither the size of
the writing nor the way the page lies can matter. Times are not used, only the order of the strokes.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Floats
from inkd.layout.nearby import nearest_boxes
from inkd.layout.traces import SAMPLES, Ids, Points, Traces, corners, unit

# A stroke's neighbours: these in writing order, then those nearest to its start, its end and its centre.
IN_ORDER = (-1, 1, -2, 2)
_NEAREST = (2, 2, 3)
_ROLES = np.repeat(np.eye(len(IN_ORDER) + len(_NEAREST)), [1] * len(IN_ORDER) + list(_NEAREST), axis=0)
_CHUNK = 256


@dataclass(frozen=True)
class Graph:
    """A missing neighbour is the stroke itself. `frame` is the direction in which a stroke advances."""

    strokes: NDArray[np.float32]
    neighbours: Ids
    pairs: NDArray[np.float32]
    frame: Points


def describe(traces: Traces) -> Graph:
    ids = np.arange(len(traces))
    frame = unit((traces.points - traces.centre[:, None]) @ np.linspace(-1, 1, SAMPLES))
    probes = np.stack([traces.points[:, 0], traces.points[:, -1], traces.centre], 1)
    candidates = nearest_boxes(probes.ravel(), *corners(traces.points), 9).reshape(len(ids), 3, -1)
    # A dot's own size says nothing of the writing's.
    around = traces.sweep[np.clip(ids[:, None] + np.arange(-3, 4), 0, len(ids) - 1)]
    size = np.maximum(np.sort(around)[:, 4], traces.sweep / 8)
    parts = []
    for rows in np.split(ids, range(_CHUNK, len(ids), _CHUNK)):
        neighbours = _neighbours(traces, rows, probes[rows], candidates[rows])
        pairs = _pair_features(traces, rows, neighbours, frame, size[rows, None])
        parts.append((_stroke_features(traces, rows, frame[rows], size[rows]), neighbours, pairs))
    own, neighbours, pairs = map(np.concatenate, zip(*parts, strict=True))
    return Graph(own, neighbours, pairs, frame)


def _neighbours(traces: Traces, rows: Ids, probes: Points, candidates: Ids) -> Ids:
    own = rows[:, None]
    in_order = own + IN_ORDER
    columns = [np.where((in_order >= 0) & (in_order < len(traces)), in_order, own)]
    distance = np.abs(traces.points[:, ::2][candidates] - probes[..., None, None]).min(-1)
    distance[candidates == own[..., None]] = np.inf
    ranked = np.take_along_axis(candidates, np.lexsort((candidates, distance)), -1)
    for probe, count in enumerate(_NEAREST):
        columns.append(ranked[:, probe, np.minimum(np.arange(count), ranked.shape[-1] - 1)])
    return np.hstack(columns)


def _stroke_features(traces: Traces, rows: Ids, frame: Points, size: Floats) -> NDArray[np.float32]:
    radius, length, turns = traces.radius[rows], traces.length[rows], traces.turns[rows]
    shape = (traces.points[rows] - traces.centre[rows, None]) * (frame.conj() / radius)[:, None]
    headings = unit(np.diff(shape[:, ::2]))
    bends = np.abs(np.angle(headings[:, 1:] * headings[:, :-1].conj()))
    # Lines, boxes and diamonds show in how the pen's headings repeat round the circle.
    doubled = headings * headings
    harmonics = np.stack([h.mean(1) for h in (headings, doubled, doubled * doubled, shape * shape)], 1)
    spread = (np.abs(shape) ** 2).mean(1)
    outline = np.hstack([shape[:, ::8], harmonics, headings[:, [0, -1]]])
    return np.column_stack(
        [
            outline.real,
            outline.imag,
            np.abs(harmonics),
            spread,
            np.sqrt(np.maximum(spread - np.abs(harmonics[:, -1]), 0)),
            np.abs(shape[:, -1] - shape[:, 0]),
            np.log(length / radius),
            np.log(radius / size + 0.03),
            np.log(traces.sweep[rows] / size + 0.03),
            np.log(traces.sweep[rows] / radius),
            np.arcsinh(turns.sum(1) / np.pi),
            np.log1p(bends.sum(1) / np.pi),
            bends.max(1) / 2,
            *((bends > limit).mean(1) ** 0.5 * 2 for limit in (0.1, 0.3, 0.8)),
        ]
    ).astype(np.float32)


def _pair_features(
    traces: Traces, rows: Ids, others: Ids, frame: Points, size: Floats
) -> NDArray[np.float32]:
    origin, turn = traces.centre[rows, None], frame[rows, None].conj()
    radius, other_radius = traces.radius[rows, None] + size / 30, traces.radius[others] + size / 30
    own = ((traces.points[rows, ::2] - origin) * turn / radius).astype(np.complex64)[:, None]
    other = (traces.points[:, ::2][others] - origin[..., None]).astype(np.complex64)
    other *= (turn / radius)[..., None].astype(np.complex64)
    offset = (traces.centre[others] - origin) * turn / radius
    smaller = np.minimum(1, other_radius / radius)
    gaps = [
        *(_to_path(own[..., end], other) for end in (0, -1)),
        *(_to_path(other[..., end], own) for end in (0, -1)),
        *(np.abs(own[..., a] - other[..., b]) for a in (0, -1) for b in (0, -1)),
        np.abs(own[..., ::4, None] - other[..., None, ::4]).min((-1, -2)),
        np.abs(offset),
    ]
    bearing, heading = unit(offset), frame[others] * turn
    # Seen from the neighbour, so that its shape can be weighed against where this stroke lies.
    angles = [bearing, heading, bearing * heading.conj(), heading * heading]
    columns = [
        *(np.log(gap / smaller + 0.04) / 2 for gap in gaps),
        *(part for angle in angles for part in (angle.real, angle.imag)),
        np.log(np.abs(offset) * radius / size + 0.1),
        np.log(gaps[-2] * radius / size + 0.1),
        np.log(other_radius / radius),
        np.log((traces.sweep[others] + size / 30) / (traces.sweep[rows, None] + size / 30)),
        _winding(other),
        _winding(own - offset[..., None].astype(np.complex64)),
        1 / np.maximum(np.abs(others - rows[:, None]), 1) ** 0.5,
    ]
    roles = np.broadcast_to(_ROLES, (len(rows), *_ROLES.shape))
    features = np.concatenate([np.stack(columns, -1, dtype=np.float32), roles], -1, dtype=np.float32)
    features[others == rows[:, None]] = 0
    return features


def _to_path(point: NDArray[np.complex64], path: NDArray[np.complex64]) -> NDArray[np.float32]:
    steps, away = np.diff(path), point[..., None] - path[..., :-1]
    share = np.clip((away * steps.conj()).real / (steps.real**2 + steps.imag**2 + 1e-12), 0, 1)
    distance: NDArray[np.float32] = np.abs(away - share * steps).min(-1)
    return distance


def _winding(path: NDArray[np.complex64]) -> NDArray[np.float32]:
    """How many times a path goes round the origin."""
    coarse = path[..., ::4]
    rounds: NDArray[np.float32] = np.angle(coarse[..., 1:] * coarse[..., :-1].conj()).sum(-1) / (2 * np.pi)
    return np.abs(rounds)
