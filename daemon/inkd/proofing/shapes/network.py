"""A small convolutional network over the trace and its fuzzy grades. `lab.marks.train` makes its weights."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Floats
from inkd.proofing.shapes import fuzzy
from inkd.proofing.shapes.trace import POINTS, Trace, extent, normalised, spaced

WEIGHTS = Path(__file__).with_name("weights.npz")
CONVOLUTIONS = 3
# Training shows far more writing than any one mark, and place and timing have yet to refuse it.
_NONE_HANDICAP = 1.0
_TURN_BINS = np.array([0, 0.1, 0.25, 0.5, 1, 2, 4])

Inputs = tuple[NDArray[np.float32], NDArray[np.float32]]


def inputs(points: Trace) -> Inputs:
    """A row for each inner point of the trace, and one vector for the whole stroke."""
    trace = normalised(points)
    size, inner, steps = extent(trace), trace[1:-1], trace[1:] - trace[:-1]
    heading = steps / (np.abs(steps) + 1e-9)
    stretched = inner.real / (size.real + 0.05) + 1j * inner.imag / (size.imag + 0.05)
    rows = np.stack((3 * inner, 3 * stretched, heading[1:], 2 * (heading[1:] * heading[:-1].conj() - 1)), 1)
    whole = [*fuzzy.memberships(fuzzy.features(trace)), size.real, size.imag, *_texture(points)]
    return rows.view(float).astype(np.float32), np.array(whole, np.float32)


def _texture(points: Trace) -> list[float]:
    """What tells a long scribble from a long word, for both of which the trace is too coarse."""
    steps = np.diff(spaced(points, 4 * POINTS))
    length = np.abs(steps).sum() / (abs(extent(points)) or 1.0)
    heading = steps / (np.abs(steps) + 1e-12)
    turns = np.abs(np.angle(heading[1:] * heading[:-1].conj()))
    counts = np.bincount(_TURN_BINS.searchsorted(turns, "right") - 1, minlength=len(_TURN_BINS) - 1)
    return [np.log1p(length), 2 * abs((heading**2).mean()), *np.log1p(counts) / 3]


def forward(weights: Mapping[str, Any], rows: Any, whole: Any, xp: Any = np) -> Any:
    """Log odds for each symbol, for a batch. Training passes tensors, and torch as `xp`."""

    def layer(name: str, parts: list[Any]) -> Any:
        values = xp.concatenate(parts, -1) @ weights[name] + weights[f"{name}.bias"]
        return np.maximum(values, 0) if xp is np else values.relu()

    for n in range(CONVOLUTIONS):
        rows = layer(f"convolution{n}", [rows[:, :-2:2], rows[:, 1:-1:2], rows[:, 2::2]])
    return layer("hidden", [rows.reshape(len(rows), -1), whole]) @ weights["symbols"]


def grades(points: Trace) -> Floats:
    """The probability of each symbol, in the order of `Symbol`."""
    rows, whole = inputs(points)
    scores = forward(_weights(), rows[None], whole[None])[0].astype(float)
    scores[-1] -= _NONE_HANDICAP
    odds = np.exp(scores - scores.max())
    return np.asarray(odds / odds.sum())


@cache
def _weights() -> dict[str, Any]:
    with np.load(WEIGHTS) as arrays:
        return {name: array.astype(np.float32) for name, array in arrays.items()}
