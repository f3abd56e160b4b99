import re

import numpy as np

from inkd.recognition.alphabet import ALPHABET
from inkd.recognition.decoding import Transcript
from inkd.recognition.network import Frames
from inkd.recognition.words import split


def pieces(marked, spans, late=()):
    """Four frames for each stroke, the first a lift. `_` is a blank and `#` foreign ink."""
    bodies = np.repeat([i for i in range(len(spans)) if i not in late], 4)
    lifted = np.arange(len(bodies)) % 4 == 0
    lifted[0] = False
    spans = np.array(spans, float)
    log_probs = np.eye(len(ALPHABET))[[ALPHABET.index({"_": "\0", "#": "\ufffd"}.get(c, c)) for c in marked]]
    frames = Frames(log_probs - 1, bodies, spans[bodies, 0], lifted, spans, 1.0)
    transcript = Transcript(re.sub("[_#]", "", marked), np.flatnonzero([c not in "_#" for c in marked]), 0.0)
    return [(piece.text, piece.strokes.tolist()) for piece in split(transcript, frames)]


def test_a_space_that_drifted_finds_the_gap():
    spans = [(0, 2), (2.3, 4), (8, 10), (10.3, 12)]
    assert pieces("_a___b ____c__d_", spans) == [("ab", [0, 1]), ("cd", [2, 3])]
    assert pieces("_a___b_____ c_d_", spans) == [("ab", [0, 1]), ("cd", [2, 3])]


def test_late_dots_go_to_the_word_beneath():
    spans = [(0, 4), (8, 12), (4.2, 4.3), (9, 9)]
    assert pieces("_hi_ it_", spans, late=(2, 3)) == [("hi", [0, 2]), ("it", [1, 3])]


def test_words_joined_by_one_stroke_stay_together():
    assert pieces("a b_", [(0, 9)]) == [("a b", [0])]


def test_a_trailing_space_makes_no_word():
    assert pieces("_a___b_ ", [(0, 2), (2, 4)]) == [("ab", [0, 1])]


def test_foreign_ink_in_a_latin_line_is_a_word_without_text():
    spans = [(0, 2), (6, 8), (8, 10), (14, 16)]
    assert pieces("_a__ #####__ b__", spans) == [("a", [0]), ("", [1, 2]), ("b", [3])]
    assert pieces("#### a___b__ ###", spans) == [("", [0]), ("ab", [1, 2, 3])]
    assert pieces("_a__ b___c__####", spans) == [("a", [0]), ("bc", [1, 2]), ("", [3])]
