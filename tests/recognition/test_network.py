import itertools
import math

import numpy as np
import pytest

from inkd.demo.handwriting import write_page, write_word
from inkd.ink import Stroke
from inkd.recognition.alphabet import ALPHABET, BLANK, FOREIGN
from inkd.recognition.network import MODEL, look


def best_path(frames):
    return "".join(ALPHABET[s] for s, _ in itertools.groupby(frames.log_probs.argmax(1)) if s != BLANK)


def moved(strokes, change):
    points = [change(stroke.x + 1j * stroke.y) for stroke in strokes]
    return [Stroke.of(p.real, p.imag) for p in points]


def test_it_reads_a_hand_that_it_was_not_trained_on():
    assert best_path(look(write_page("market garden", seed=1).strokes)) == "market garden"


@pytest.mark.parametrize(("scale", "angle"), [(0.2, 0.0), (30, 0.0), (1, math.pi / 2), (1, 2.5)])
def test_size_place_and_direction_change_nothing(scale, angle):
    line = write_page("market garden", seed=2).strokes
    elsewhere = moved(line, lambda p: p * scale * np.exp(1j * angle) + 5e6 - 7e6j)
    assert np.exp(look(elsewhere, angle).log_probs) == pytest.approx(np.exp(look(line).log_probs), abs=0.05)


def test_a_word_written_later_is_read_in_its_place():
    first, second = write_word("market", seed=3), write_word("garden", seed=4, at=(32, 0))
    assert best_path(look(second + first)) == best_path(look(first + second))


def test_a_late_dot_leaves_the_path_but_keeps_its_span():
    word = write_word("market", seed=5)
    frames = look([*word, Stroke.of([4.0], [-5.0])])
    assert frames.stroke.max() == len(word) - 1
    assert frames.spans[0, 0] < frames.spans[-1, 0] < frames.spans[-2, 0]


def test_upside_down_ink_is_foreign():
    line = write_page("market garden", seed=6).strokes
    upright, turned = (np.exp(look(line, angle).log_probs[:, FOREIGN]).mean() for angle in (0, math.pi))
    assert upright < 0.1 < 0.5 < turned


@pytest.mark.parametrize(
    ("x", "y"),
    [([1], [1]), ([1, 1], [1, 1]), ([0, 1e9], [0, 0]), ([0, 0], [0, 1e9]), ([0, 90] * 5000, [0, 1] * 5000)],
    ids=["dot", "standstill", "rule", "pole", "scribble"],
)
def test_degenerate_ink_gives_a_bounded_number_of_true_distributions(x, y):
    log_probs = look([Stroke.of(x, y)]).log_probs
    assert len(log_probs) < 6000
    assert np.exp(log_probs).sum(1) == pytest.approx(1, abs=1e-3)


def test_the_models_fit_in_15_mb():
    package = MODEL.parents[2]
    models = [path for pattern in ("*.onnx", "*.npz", "*.npy") for path in package.rglob(pattern)]
    assert MODEL in models
    assert sum(path.stat().st_size for path in models) <= 15_000_000
