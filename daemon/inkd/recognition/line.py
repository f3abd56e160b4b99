"""Reading one line of ink, if it is Latin."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from inkd.ink import Stroke
from inkd.recognition import network
from inkd.recognition.alphabet import FOREIGN, SPACE
from inkd.recognition.decoding import BEAM, Transcript, decode
from inkd.recognition.kernel.beam import Beam
from inkd.recognition.network import Frames

LEGIBLE = 0.4


@dataclass(frozen=True)
class InkReading:
    frames: Frames
    confidence: float
    """From 0 to 1: how sure the network is of its letters, and that they are Latin."""
    transcripts: list[Transcript]
    """Best first. There are none if the ink is not legible."""

    @property
    def text(self) -> str:
        return " ".join(self.transcripts[0].text.split()) if self.transcripts else ""

    @property
    def alternatives(self) -> list[tuple[str, float]]:
        """The likeliest texts, with probabilities that sum to 1."""
        scores = np.array([transcript.score for transcript in self.transcripts])
        shares = np.exp(scores - np.logaddexp.reduce(scores))
        return [(each.text.strip(), float(p)) for each, p in zip(self.transcripts, shares, strict=True)]


def read_ink(strokes: Sequence[Stroke], angle: float = 0.0, beam: Beam = BEAM) -> InkReading:
    """Reads one or more strokes as a line that runs at the angle."""
    frames = network.look(strokes, angle)
    sureness = confidence(frames)
    return InkReading(frames, sureness, decode(frames.log_probs, beam) if sureness >= LEGIBLE else [])


def confidence(frames: Frames) -> float:
    symbols = frames.log_probs.argmax(axis=1)
    letters = symbols > SPACE
    if not letters.any():
        return 0.0
    latin = letters.sum() / (letters.sum() + (symbols == FOREIGN).sum())
    return float(latin * np.exp(frames.log_probs[letters].max(axis=1)).mean())
