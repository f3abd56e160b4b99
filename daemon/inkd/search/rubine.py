"""Rubine's 13 features of a stroke."""

import numpy as np

from inkd.ink import Floats
from inkd.search.pieces import Paths

POINTS = 12
_STRAIGHT = 0.1
"""The curvature, in radians a size, below which the pen gets no faster."""


def features(paths: Paths) -> Floats:
    """A row for each path of `POINTS` evenly spaced points.

    The last two features need times. They come from the two-thirds power law, by which a hand slows
    in bends, and never from timestamps: ink has one type whether a pen, a mouse or a file gave it.
    """
    steps = np.diff(paths)
    strides = np.abs(steps)
    opening, chord = np.angle(paths[:, 2] - paths[:, 0]), paths[:, -1] - paths[:, 0]
    width, height = np.ptp(paths.real, axis=1), np.ptp(paths.imag, axis=1)
    turns = np.angle(steps[:, 1:] * steps[:, :-1].conj() + 1e-12)
    spacing = (strides[:, 1:] + strides[:, :-1]) / 2
    speeds = (np.abs(turns) / (spacing + 1e-6) + _STRAIGHT) ** (-1 / 3) * (spacing > 0)
    return np.column_stack(
        [
            np.cos(opening),
            np.sin(opening),
            np.hypot(width, height),
            np.arctan2(height, width),
            np.abs(chord),
            np.cos(np.angle(chord)),
            np.sin(np.angle(chord)),
            strides.sum(1),
            turns.sum(1),
            np.abs(turns).sum(1),
            np.square(turns).sum(1),
            np.square(speeds).max(1),
            (spacing / (speeds + 1e-6)).sum(1),
        ]
    )
