"""A stroke as evenly spaced complex points, x + iy with y down, free of its pen's sampling rate."""

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Floats, Stroke

Trace = NDArray[np.complex128]

POINTS = 65


def distances(points: Trace) -> Floats:
    """How far the pen has travelled at each point."""
    return np.concatenate(([0.0], np.abs(points[1:] - points[:-1]).cumsum()))


def spaced(points: Trace, count: int = POINTS) -> Trace:
    along = distances(points)
    return np.asarray(np.interp(np.arange(count) * (along[-1] / (count - 1)), along, points), complex)


def levelled(stroke: Stroke, angle: float = 0.0) -> Trace:
    """The stroke's own points, turned so that a line running at `angle` is level."""
    return (stroke.x + 1j * stroke.y) * complex(np.exp(-1j * angle))


def extent(points: Trace) -> complex:
    """Width + i height."""
    return complex(points.real.max() - points.real.min(), points.imag.max() - points.imag.min())


def normalised(points: Trace) -> Trace:
    """Centred on its centre of gravity, in a box whose diagonal is 1."""
    trace = spaced(points)
    return np.asarray((trace - trace.mean()) / (abs(extent(trace)) or 1.0))


def crossings(trace: Trace) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The earlier and the later segment of each pair that cross."""
    start, step = trace[:-1, None], (trace[1:] - trace[:-1])[:, None]
    left = (step.conj() * (trace - start)).imag > 1e-12
    straddles = left[:, 1:] != left[:, :-1]
    earlier, later = np.nonzero(straddles & straddles.T)
    apart = later > earlier + 1
    return earlier[apart], later[apart]
