"""Which strokes make each word of a transcript."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd.recognition.alphabet import ALPHABET, FOREIGN, SPACE
from inkd.recognition.decoding import Transcript
from inkd.recognition.network import Frames

Indices = NDArray[np.intp]

# The network may report a space this many frames from the lift that it saw.
MOST_DRIFT = 2
# A frame of drift counts as much against a lift as this much less gap, in units of the writing's size.
DRIFT_COST = 0.5
# This many frames of foreign ink between two words are a word of their own.
_FOREIGN_WORD = 4


class Piece(NamedTuple):
    text: str
    strokes: Indices


def split(transcript: Transcript, frames: Frames) -> list[Piece]:
    """Cuts a line at its spaces. Words joined by one stroke stay one piece."""
    # A lift comes before the stroke that it heads for, so every run of frames starts with one.
    starts = np.flatnonzero(np.diff(frames.stroke, prepend=-1))
    bodies = frames.stroke[starts]
    gaps = _gaps(frames.spans[bodies]) / frames.unit
    landings = starts + np.add.reduceat(frames.lifted.astype(int), starts)

    text, seen = _with_foreign_words(transcript, frames.log_probs.argmax(axis=1))
    cuts, characters = [0], [0]
    for space in re.finditer(r"(?<=\S) +(?=\S)", text):
        frame = seen[space.start()]
        drift = np.maximum(0, np.maximum(starts - frame, frame - landings))
        merit = np.where(drift <= MOST_DRIFT, gaps - DRIFT_COST * drift, -np.inf)
        merit[: cuts[-1] + 1] = -np.inf
        if merit.max() > -np.inf:
            cuts.append(int(merit.argmax()))
            characters.append(space.end())

    owners = _owners(frames.spans, np.split(bodies, cuts[1:]))
    ends = [*characters[1:], len(text)]
    return [
        Piece(
            " ".join(text[start:end].replace(ALPHABET[FOREIGN], "").split()), np.flatnonzero(owners == number)
        )
        for number, (start, end) in enumerate(zip(characters, ends, strict=True))
    ]


def _with_foreign_words(transcript: Transcript, symbols: Indices) -> tuple[str, list[int]]:
    """The text with a placeholder for each stretch of foreign ink, and the frame of each character."""
    # A space at either end gives the line's ends the same treatment.
    text = f" {transcript.text} "
    seen = [-1, *transcript.frames.tolist(), len(symbols)]
    for gap in reversed(list(re.finditer(" +", text))):
        between = np.arange(seen[max(gap.start() - 1, 0)] + 1, seen[min(gap.end(), len(text) - 1)])
        foreign, spaces = (between[symbols[between] == symbol].tolist() for symbol in (FOREIGN, SPACE))
        if len(foreign) >= _FOREIGN_WORD:
            text = f"{text[: gap.start()]} {ALPHABET[FOREIGN]} {text[gap.end() :]}"
            seen[gap.start() : gap.end()] = min(foreign + spaces), foreign[0], max(foreign + spaces)
    return text, seen


def _gaps(spans: NDArray[np.floating]) -> NDArray[np.floating]:
    """The clear distance between the ink before each span and the ink from there on."""
    before = np.maximum.accumulate(spans[:, 1])
    after = np.minimum.accumulate(spans[::-1, 0])[::-1]
    return np.concatenate([[0.0], after[1:] - before[:-1]])


def _owners(spans: NDArray[np.floating], words: list[Indices]) -> Indices:
    """The word of every stroke. Dots and bars, which have no frames, go to the nearest."""
    left = np.array([spans[word, 0].min() for word in words])
    right = np.array([spans[word, 1].max() for word in words])
    middles = spans.mean(axis=1, keepdims=True)
    owners: Indices = np.maximum(left - middles, middles - right).argmin(axis=1)
    for number, word in enumerate(words):
        owners[word] = number
    return owners
