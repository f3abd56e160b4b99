"""Which way the writing goes, and which way is up."""

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from inkd.ink import Floats
from inkd.layout.rows import Row
from inkd.layout.traces import TINY, Ids, Points, Traces, unit

# How much evidence, in about letters, lets a row run against the rest of its page.
_CONVINCING = 7.0


def aim(traces: Traces, groups: Sequence[Ids], progress: Points) -> tuple[list[Row], complex]:
    """A row for each group of strokes, and the direction that most of the page's writing takes."""
    evidence = np.array([_advance(traces, ids, progress) for ids in groups])
    rows = [
        Row(traces, ids, complex(way)).straightened() for ids, way in zip(groups, unit(evidence), strict=True)
    ]
    slenderness = np.array([(row.end - row.start) / (row.height + TINY) for row in rows])
    if slenderness.max() < 1.5:
        # Lone characters show no line, and most pages are level.
        return [row.facing(1) for row in rows], 1
    # Within a character the pen tends downwards, so stubby rows say little.
    weights = np.abs(evidence) * np.minimum(slenderness / 3, 1) ** 3
    main = _prevailing(np.array([row.direction for row in rows]), weights)
    for n, row in enumerate(rows):
        turn = abs(cmath.phase(row.direction / main))
        if turn > 2.4 and weights[n] < 2 * _CONVINCING:
            rows[n] = row.facing(main).straightened()
        elif not (row.is_long if turn < 0.6 else weights[n] > _CONVINCING):
            rows[n] = row.facing(main)
    return rows, main


def upright(rows: Sequence[Row], main: complex, right_to_left: Floats) -> complex:
    """The direction of left to right: `main`, or its opposite if the page is written from the right.

    Lines follow each other down the page in either kind of script, which tells the two apart. With
    few lines, the look of the strokes decides, and that most pages are the right way up.
    """
    along = sorted((row for row in rows if (row.direction / main).real > 0.8), key=lambda row: row.ids[0])
    odds = -2.5 * main.real - 1.5
    if along:
        ids = np.concatenate([row.ids for row in along])
        odds += float(np.clip(np.average(right_to_left[ids], weights=along[0].traces.length[ids]), -4, 4))
    for above, below in pairwise(row for row in along if row.is_long):
        step = (below.middle - above.middle) / main
        if above.size < abs(step.imag) < 8 * above.size and abs(step.real) < above.end - above.start:
            odds -= math.copysign(1.5, step.imag)
    return -main if odds > 0 else main


def _advance(traces: Traces, ids: Ids, progress: Points) -> complex:
    """What the network sees in the strokes, plus where the pen really went."""
    size = traces.writing_size(ids)
    seen = progress[ids] @ np.minimum(traces.length[ids] / (3 * size), 4)
    steps = np.diff(traces.centre[ids[traces.length[ids] > size]]) / size
    return complex(seen + (steps / np.maximum(np.abs(steps) / 3, 1)).sum() / 2)


def _prevailing(directions: Points, weights: Floats) -> complex:
    """In steps, and square to the page if in doubt, so that new ink seldom moves it."""
    compass = np.exp(2j * np.pi * np.arange(24) / 24)
    near = (directions / compass[:, None]).real > 0.85
    chosen = near[np.argmax(near @ weights)]
    angle = cmath.phase(directions[chosen] @ weights[chosen])
    square = round(angle / (math.pi / 2))
    doubt = min(0.08 + 2.5 / (weights[chosen].sum() + 1), math.pi / 4)
    if abs(angle - square * math.pi / 2) <= doubt:
        return complex(1j**square)
    return cmath.exp(1j * round(angle / 0.05) * 0.05)
