"""What the network takes, in the daemon and in training. native/include/line.h defines the features."""

from inkd.recognition.kernel.line import FEATURES, Integers, trace, upright

__all__ = ["FEATURES", "STRIDE", "Integers", "padded_length", "trace", "upright"]

STRIDE = 4
"""Steps to one frame of the network's output."""


def padded_length(steps: int) -> int:
    """Whole frames, and a few of silence in which the last letter can still be emitted."""
    return (steps // STRIDE + 3) * STRIDE
