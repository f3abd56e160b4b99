"""Dynamic time warping of one run of columns along many windows at once."""

from typing import NamedTuple

import numpy as np

from inkd.scans.result import Indices, Plane

_STRETCH = 0.1


class Alignments(NamedTuple):
    cost: Plane
    """For each window, per column of the query."""
    path: Indices
    """For each window, the position of each column of the query."""


def distances(some: Plane, others: Plane) -> Plane:
    """Squared, from each row to each row."""
    table: Plane = (some**2).sum(1)[:, None] + np.einsum("ij,ij->i", others, others) - 2 * some @ others.T
    return table.clip(0)


def align(query: Plane, windows: Plane, charges: Plane) -> Alignments:
    """A match is from half to twice the query's length, and pays `charges` where it starts and ends."""
    count, width, depth = windows.shape
    local = distances(query, windows.reshape(-1, depth)).reshape(len(query), count, width)
    total = np.full((len(query), count, width + 2), np.inf, np.float32)
    steps = np.zeros(local.shape, np.int8)
    total[0, :, 2:] = local[0] + charges
    for row in range(1, len(query)):
        here = local[row]
        best = total[row - 1, :, 1:-1] + here
        skip = total[row - 1, :, :-2] + (here + np.roll(here, 1, 1)) * 0.75 + _STRETCH
        step = 1 + (skip < best).astype(np.int8)
        best = np.minimum(best, skip)
        before = total[row - 2, :, 1:-1] if row > 1 else charges
        stay = before + local[row - 1] + here + _STRETCH
        steps[row] = step * (best <= stay)
        total[row, :, 2:] = np.minimum(best, stay)
    ends = total[-1, :, 2:] + charges
    path = np.empty((count, len(query)), np.int64)
    at, each, stayed = ends.argmin(1), np.arange(count), np.zeros(count, bool)
    for row in reversed(range(len(query))):
        path[:, row] = at
        step = np.where(stayed, 1, steps[row, each, at])
        at, stayed = at - step, step == 0
    return Alignments(ends.min(1) / len(query), path)
