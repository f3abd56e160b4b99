"""Pages on which a test decides what the network saw, so that it holds for any model."""

import re

import numpy as np

from inkd.ink import Stroke
from inkd.recognition import Reading, ReadLine, Word, version
from inkd.recognition.alphabet import ALPHABET, BLANK
from inkd.recognition.lattice import Lattice
from inkd.recognition.network import Frames

PITCH = 3.0


def glyphs_of(text):
    """`[ao]` is read as a, but may be o. An underscore is a letter or space that was not seen."""
    return [doubt or sure for doubt, sure in re.findall(r"\[(.+?)\]|(.)", text)]


def frames_of(glyphs, spans):
    """Three frames for each glyph, of which the second shows it."""
    seen = np.full((3 * len(glyphs), len(ALPHABET)), 1e-7)
    seen[:, BLANK] = 1
    for number, glyph in enumerate(glyphs):
        seen[3 * number + 1, BLANK] = 1e-7
        for rank, symbol in enumerate(glyph):
            seen[3 * number + 1, BLANK if symbol == "_" else ALPHABET.index(symbol)] += 0.5**rank
    log_probs = np.log(seen / seen.sum(1, keepdims=True)).astype(np.float32)
    x, none = np.arange(len(seen)) * PITCH / 3, np.zeros(len(seen), int)
    return Frames(log_probs=log_probs, stroke=none, x=x, lifted=none > 0, spans=np.array(spans), unit=PITCH)


class Page:
    """A stroke for each glyph that is not, and cannot be, a space."""

    def __init__(self, text):
        self.strokes, self._letters = [], ""
        lines = [self._line(glyphs_of(line), 10.0 * row) for row, line in enumerate(text.split("\n"))]
        self.reading = Reading(["text"] * len(self.strokes), lines, version())

    def ids(self, letters):
        """The strokes where the best reading, less its spaces, first has these letters."""
        first = self._letters.index(letters)
        return list(range(first, first + len(letters)))

    def _line(self, glyphs, y):
        first, words = len(self.strokes), [["", []]]
        for number, glyph in enumerate(glyphs):
            if glyph[0] == " ":
                words.append(["", []])
            elif " " not in glyph:
                words[-1][0] += glyph[0].strip("_")
                words[-1][1].append(len(self.strokes))
                self._letters += glyph[0]
                self.strokes.append(Stroke(number * PITCH + np.array([0, 1, 2.0]), y + np.array([3, 0, 3.0])))
        spans = [(stroke.box.x0, stroke.box.x1) for stroke in self.strokes[first:]]
        lattice = Lattice.of(frames_of(glyphs, spans), range(first, len(self.strokes)), words)
        return ReadLine([Word.of(text, ids, self.strokes) for text, ids in words], lattice)
