"""From the network's frames to text."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd.recognition.alphabet import ALPHABET, FOREIGN


class Transcript(NamedTuple):
    text: str
    frames: NDArray[np.int32]
    """Where each character was seen."""
    score: float


def best_path(log_probs: NDArray[np.float32]) -> Transcript:
    """The likeliest symbol of each frame, with no language model."""
    path = log_probs.argmax(axis=1)
    frames = np.flatnonzero((path > FOREIGN) & (np.diff(path, prepend=-1) != 0)).astype(np.int32)
    return Transcript("".join(ALPHABET[i] for i in path[frames]), frames, float(log_probs.max(axis=1).sum()))
