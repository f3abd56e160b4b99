"""Reading one line of ink, if it is Latin."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from inkd.ink import Stroke
from inkd.recognition import network
from inkd.recognition.alphabet import FOREIGN, SPACE
from inkd.recognition.decoding import BEAM, Transcript, decode
from inkd.recognition.kernel.beam import Beam
from inkd.recognition.network import Frames

LEGIBLE = 0.5
# Many letters are no accident: they are Latin words beside foreign ones.
_MANY_LETTERS, _LEGIBLE_IN_PART = 12, 0.25


@dataclass(frozen=True)
class InkReading:
    frames: Frames
    confidence: float
    """From 0 to 1: how sure the network is of its letters, and that they are Latin."""
    transcripts: list[Transcript]
    """Best first. There are none if the ink is not legible."""

    @property
    def text(self) -> str:
        return self.transcripts[0].text.strip() if self.transcripts else ""

    @property
    def alternatives(self) -> list[tuple[str, float]]:
        """The likeliest texts, with probabilities that sum to 1."""
        shares: dict[str, float] = defaultdict(float)
        for text, _, score in self.transcripts:
            shares[text.strip()] += math.exp(score - self.transcripts[0].score)
        total = sum(shares.values())
        return sorted(((text, share / total) for text, share in shares.items()), key=lambda each: -each[1])


def read_ink(strokes: Sequence[Stroke], angle: float = 0.0, beam: Beam = BEAM) -> InkReading:
    """Reads one or more strokes as a line that runs at the angle."""
    frames = network.look(strokes, angle)
    symbols = frames.log_probs.argmax(axis=1)
    letters = np.exp(frames.log_probs[symbols > SPACE].max(axis=1))
    confidence = float(letters.sum() / max(1, len(letters) + np.count_nonzero(symbols == FOREIGN)))
    legible = confidence >= (_LEGIBLE_IN_PART if letters.sum() >= _MANY_LETTERS else LEGIBLE)
    return InkReading(frames, confidence, decode(frames.log_probs, beam) if legible else [])
