"""Best paths through left-to-right chains of states, in which a frame stays, steps on, or skips a state.

A chain begins and ends with the gap state, and a path may leave out either.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

import numpy as np

from inkd.scans.result import Indices, Plane

GAP = 0
SKIP = 3.0
"""The cost of a skip."""
NEVER = -1e9
_BATCH = 8


def joined(chains: Sequence[Indices]) -> tuple[Indices, Indices, Indices]:
    """All chains in a row, behind barriers of state -1, with each one's first and last place."""
    lengths = np.array([len(chain) for chain in chains])
    last = np.cumsum(lengths + 2) - 1
    return np.concatenate([part for chain in chains for part in ([-1, -1], chain)]), last - lengths + 1, last


def with_barrier(emissions: Plane) -> Plane:
    """Adds the state -1, which no path survives."""
    return np.concatenate([emissions, np.full((*emissions.shape[:-1], 1), NEVER, np.float32)], axis=-1)


def align(emissions: Sequence[Plane], chains: Sequence[Indices]) -> list[Indices]:
    """For each sequence, the state of each frame on the best path through its own chain."""
    states, first, last = joined(chains)
    lengths = np.array([len(each) for each in emissions])
    trellis = np.full((lengths.max(), len(states)), NEVER, np.float32)
    for each, chain, start in zip(emissions, chains, first, strict=True):
        trellis[: len(each), start : start + len(chain)] = each[:, chain]
        trellis[0, start + 2 : start + len(chain)] = NEVER
    for before, now in pairwise(trellis):
        now[2:] += np.maximum(np.maximum(before[2:], before[1:-1]), before[:-2] - SKIP)
    place = last - (trellis[lengths - 1, last - 1] > trellis[lengths - 1, last])
    paths = np.zeros((len(trellis), len(chains)), np.int64)
    moves, costs = np.arange(3)[:, None], np.array([[0], [0], [SKIP]])
    for frame in range(len(trellis) - 1, -1, -1):
        paths[frame] = states[place]
        move = (trellis[frame - 1, place - moves] - costs).argmax(0)
        place = np.maximum(place - move * (frame < lengths), first)
    return [paths[:length, at] for at, length in enumerate(lengths)]


def match(emissions: Sequence[Plane], chains: Sequence[Indices]) -> Plane:
    """The best path's score for each sequence and chain; `NEVER` where their lengths are far apart."""
    order = np.argsort([len(chain) for chain in chains], kind="stable")
    states, first, last = joined([chains[at] for at in order])
    sizes = last - first - 1
    scores = np.full((len(emissions), len(chains)), NEVER, np.float32)
    for length, batch in _batches(emissions):
        low, high = np.searchsorted(sizes, [0.3 * length - 4, length + 4])
        if low == high:
            continue
        offset = first[low] - 2
        wanted = states[offset : last[high - 1] + 1]
        frames = np.ascontiguousarray(
            with_barrier(np.array([emissions[at] for at in batch])).transpose(1, 2, 0)
        )
        best = np.full((len(wanted), len(batch)), NEVER, np.float32)
        best[first[low:high] - offset] = 0
        for frame in frames:
            moved = np.maximum(best[2:], best[1:-1])
            np.maximum(moved, best[:-2] - SKIP, out=moved)
            np.add(moved, frame.take(wanted[2:], axis=0), out=best[2:])
        ends = last[low:high] - offset
        scores[np.ix_(np.array(batch), order[low:high])] = np.maximum(best[ends], best[ends - 1]).T
    return scores


def _batches(emissions: Sequence[Plane]) -> Iterator[tuple[int, list[int]]]:
    for length, group in groupby(
        sorted((len(each), at) for at, each in enumerate(emissions)), lambda x: x[0]
    ):
        members = [at for _, at in group]
        for start in range(0, len(members), _BATCH):
            yield length, members[start : start + _BATCH]
