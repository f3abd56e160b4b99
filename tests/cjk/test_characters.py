import math
import random

import numpy as np
import pytest

from inkd.cjk.characters import BATCH, classify, knows
from inkd.ink import Stroke
from lab.cjk.measure import in_one_stroke, shuffled, usual_size, words
from lab.cjk.synthetic import write
from lab.cjk.templates import DIGITS, GB_1, JIS_1, JIS_2, KANA, PUNCTUATION
from tests.support.needs import real_data


def drawn(*strokes):
    return [Stroke.of(stroke[::2], stroke[1::2]) for stroke in strokes]


TREE = drawn([0, 2.5, 8, 2.5], [4, 0, 4, 8], [4, 2.5, 2.5, 5, 0, 7], [4, 2.5, 5.5, 5, 8, 7])
SIMPLIFIED_GATE = drawn([1, 0, 2, 1.2], [0.5, 1.8, 0.5, 8], [3, 0.8, 7, 0.8, 7, 8, 6, 7.4])


def share_right(ink, size=None):
    found = classify([strokes for _, strokes in ink], None, size)
    return np.mean([best[0][0] == text for (text, _), best in zip(ink, found, strict=True)])


def totals(groups, size=None):
    return [sum(math.exp(log_prob) for _, log_prob in best) for best in classify(groups, None, size)]


@pytest.fixture(scope="module")
def simulated():
    text = "".join(random.Random(0).sample(JIS_1, 2 * BATCH + 1))
    return list(zip(text, write(text, seed=1), strict=True))


def test_the_repertoire():
    assert (len(JIS_1), len(GB_1)) == (2965, 3755)
    assert all(map(knows, JIS_1 + JIS_2 + GB_1 + KANA + DIGITS + "".join(PUNCTUATION)))
    assert not any(map(knows, ["a", "", "01", "한"]))


def test_candidates_are_ranked_probabilities():
    (best,) = classify([TREE])
    log_probs = [log_prob for _, log_prob in best]
    assert best[0][0] == "木"
    assert log_probs == sorted(log_probs, reverse=True)
    assert 0.9 < np.exp(log_probs).sum() <= 1.0001


def test_place_scale_sampling_and_neighbours_in_the_batch_do_not_matter():
    def dense(values):
        return np.interp(np.linspace(0, len(values) - 1, 201), range(len(values)), values)

    other = [Stroke.of(3 * dense(s.x) + 150, 3 * dense(s.y) - 40) for s in TREE]
    alone, among = classify([TREE], size=8)[0], classify([SIMPLIFIED_GATE, other], size=24)[1]
    assert dict(among) == pytest.approx(dict(alone), abs=0.05)


def test_a_script_keeps_to_its_own_characters():
    assert classify([SIMPLIFIED_GATE], "chinese")[0][0][0] == "门"
    assert "门" not in dict(classify([SIMPLIFIED_GATE], "japanese")[0])
    kana = write("あ", seed=0)
    assert classify(kana, "japanese")[0][0][0] == "あ"
    assert not set(KANA) & set(dict(classify(kana, "chinese")[0]))


def test_a_larger_line_favours_the_small_kana():
    kana = write("よ", seed=0)
    usual, larger = (dict(classify(kana, "japanese", size)[0]) for size in (6.5, 12))
    assert larger["ょ"] - larger["よ"] > usual.get("ょ", min(usual.values())) - usual["よ"] + 1


def test_simulated_writing_is_read(simulated):
    assert share_right(simulated, 8) > 0.93


def test_parts_and_pairs_are_no_characters(simulated):
    groups = [strokes for _, strokes in simulated if len(strokes) > 5]
    assert np.mean(totals(groups, 8)) > 0.9
    assert np.mean(totals([strokes[: len(strokes) // 2] for strokes in groups], 8)) < 0.4
    assert np.mean(totals([simulated[i][1] + simulated[i + 1][1] for i in range(50)], 8)) < 0.05


@pytest.mark.filterwarnings("error")
def test_degenerate_ink_has_finite_answers():
    odd = [drawn([1, 1]), drawn([1, 1, 1, 1], [1, 1]), drawn([0, 0], [5, 5]), drawn([0, 0, 9000, 0])]
    for size in (None, 0.001, 8):
        empty, *found, tree = classify([[], *odd, TREE], None, size)
        assert empty == []
        assert all(math.isfinite(log_prob) for best in found for _, log_prob in best)
    assert tree[0][0] == "木"
    assert classify([]) == []


def test_a_real_writer_is_read_in_any_order_and_joined():
    ink = words(real_data("data/notebooks/kanji.jsonl.gz"))
    size = usual_size(ink)
    assert share_right(ink, size) >= 0.97
    assert share_right(shuffled(ink), size) >= 0.9
    assert share_right(in_one_stroke(ink), size) >= 0.9


def test_german_words_are_no_characters():
    assert (
        np.mean(totals([strokes for _, strokes in words(real_data("data/notebooks/german.jsonl.gz"))])) < 0.05
    )
