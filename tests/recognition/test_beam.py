import itertools
from collections import defaultdict

import numpy as np
import pytest

from inkd.recognition.alphabet import ALPHABET, BLANK, FOREIGN, SPACE
from inkd.recognition.decoding import BEAM, decode, language
from inkd.recognition.kernel.beam import Language
from lab.language import ngram

LETTERS = ALPHABET[SPACE:]


def seen(*slots):
    """A frame and a blank for each slot: a character, or characters with their probabilities."""
    probs = np.full((2 * len(slots), len(ALPHABET)), 1e-7)
    probs[1::2, BLANK] = 1
    for row, slot in zip(probs[::2], slots, strict=True):
        for character, p in ({slot: 1} if isinstance(slot, str) else slot).items():
            row[ALPHABET.index(character)] = p
    return np.log(probs).astype(np.float32)


def every_text(log_probs, symbols):
    """The slow way: sums over all paths, and adds the language model."""
    totals = defaultdict(float)
    for path in itertools.product(symbols, repeat=len(log_probs)):
        text = "".join(ALPHABET[symbol] for symbol, _ in itertools.groupby(path) if symbol != BLANK)
        spaced = "".join(c if c == " " else "".join(run) for c, run in itertools.groupby(text)).lstrip()
        totals[spaced] += np.exp(log_probs[range(len(path)), path].sum())
    for text, total in totals.items():
        costs = language().costs(text if text[-1:] in " " else text + " ")
        yield np.log(total) + BEAM.weight * (BEAM.bonus - costs.clip(max=BEAM.most_cost)).sum(), text


@pytest.mark.parametrize("seed", range(10))
def test_a_wide_beam_agrees_with_the_sum_over_all_paths(seed):
    symbols = [BLANK, *map(ALPHABET.index, " aT")]
    log_probs = np.full((5, len(ALPHABET)), -np.inf, np.float32)
    log_probs[:, symbols] = np.log(np.random.default_rng(seed).dirichlet([2] * 4, 5))
    expected = sorted(every_text(log_probs, symbols), reverse=True)[:3]
    found = decode(log_probs, BEAM._replace(width=500))[:3]
    assert [each.text for each in found] == [text for _, text in expected]
    assert [each.score for each in found] == pytest.approx([score for score, _ in expected], abs=0.01)


@pytest.mark.parametrize(
    ("before", "wrong", "right", "after"),
    [
        ("the meeting is on Mond", "o", "a", "y"),
        ("call (212) 555-1", "O", "0", "43"),
        ("BUY MIL", "k", "K", " TODAY"),
        ("dis", "C", "c", "ount"),
        ("Geschwi", "u", "n", "digkeit"),
        ("Margar", "c", "e", "t"),
    ],
)
def test_the_language_model_settles_a_doubtful_letter(before, wrong, right, after):
    frames = seen(*before, {wrong: 0.6, right: 0.4}, *after)
    assert decode(frames)[0].text == before + right + after
    assert decode(frames, BEAM._replace(weight=0))[0].text == before + wrong + after


@pytest.mark.parametrize("text", ["Xqzvrk", "teh recieve", "pW7#kq_Z", "aabbcc"])
def test_clear_ink_is_read_as_written(text):
    assert decode(seen(*text))[0].text == text


def test_each_character_has_the_frame_of_its_peak():
    frames = seen("t", {"o": 0.01, "\0": 0.99}, "o")
    assert decode(frames)[0].frames.tolist() == [0, 4]


def test_foreign_frames_and_spare_spaces_write_nothing():
    assert decode(seen(" ", "a", ALPHABET[FOREIGN], " ", " ", "b"))[0].text == "a b"
    assert decode(seen())[0].text == ""


def test_frames_of_another_alphabet_are_refused():
    with pytest.raises(ValueError, match="rows of 97"):
        decode(np.zeros((3, 40), np.float32))


@pytest.mark.parametrize("context", ["", "th", "The qu", "zzq", "call 55", "NEW YO"])
@pytest.mark.parametrize("least_gain", [None, 0, 2])
def test_probabilities_sum_to_one(context, least_gain):
    lines = ["The quick fox, then the quiet one", "call 555 in NEW YORK"] * 3
    model = language() if least_gain is None else Language(ngram.build(lines, 4, least_gain))
    assert sum(np.exp(-model.costs(context + c)[-1]) for c in LETTERS) == pytest.approx(1, abs=0.15)


def test_a_built_model_looks_as_far_back_as_its_order():
    lines = ["xaab", "yaac"] * 50
    short, long = (Language(ngram.build(lines, order, 0.5)) for order in (3, 4))
    assert np.exp(-short.costs("xaab")[-1]) == pytest.approx(0.5, abs=0.05)
    assert np.exp(-long.costs("xaab")[-1]) > 0.85
