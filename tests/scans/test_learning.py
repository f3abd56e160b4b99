import io
import json
from functools import cache
from itertools import product

import numpy as np
import pytest

from inkd.ink import union
from inkd.scans.learning import LearningError, Line, Page, Word, evaluate, load, train, viterbi
from inkd.scans.learning.features import SINGLE
from inkd.scans.learning.lines import Bigrams, LineReader, errors
from inkd.scans.learning.symbols import symbols, written
from tests.support.scanned import scan

TEXT = "the garden was quiet\nthe captain wants salt\nsend the letter down"
LABELS = {"garden": "ǁgárdẽn", "salt": "s\\seagull{al}t"}
drawn = cache(scan)


def label(text):
    return LABELS.get(text, text)


def transcribed(seed, text=TEXT):
    page = drawn(text, seed=seed)
    rows = [[Word(word.box, label(word.text)) for word in line] for line in page.lines]
    return Page(lambda: page.grey, [Line(union([word.box for word in row]), "", row) for row in rows])


def quietly(*_):
    pass


def reading(model, page):
    lines = model.read(page.grey, [[word.box for word in line] for line in page.lines])
    return [guesses for line in lines for guesses in line]


@pytest.fixture(scope="module")
def steps():
    return []


@pytest.fixture(scope="module")
def model(steps):
    return train([transcribed(seed) for seed in range(3)], lambda *step: steps.append(step))


def test_a_saved_model_reads_a_new_page_in_any_symbols(model):
    page = drawn(TEXT, seed=7, skew=2, dpi=200)
    guesses = reading(load(model.to_bytes()), page)
    assert guesses == reading(model, page)
    assert [each[0][0] for each in guesses] == [label(word.text) for word in page.words]
    assert all(0.5 < each[0][1] <= sum(chance for _, chance in each) <= 1.001 for each in guesses)
    assert model.row.split == "page"


def test_progress_counts_up_to_its_total(model, steps):
    assert [done for done, _, _ in steps] == list(range(steps[0][1] + 1))


def test_unknown_words_are_not_taken_for_known_ones(model):
    guesses = reading(model, drawn("zebra mommy oxford\nbuffalo jump above", seed=3))
    assert not [each for word in guesses for each in word if each[0] in model.vocabulary and each[1] > 0.5]


def test_boxes_without_ink_get_no_guess(model):
    grey = drawn(TEXT, seed=0).grey
    assert model.read(grey, [[], [(0, 0, 20, 20), (9000, 9000, 9001, 9001)]]) == [[], [[], []]]
    assert model.read(grey, []) == []


def test_one_line_of_single_words_typed_as_a_whole_is_enough():
    text = "we walked from old mill down to his quiet river garden"
    page = transcribed(0, text)
    lines = [Line(line.box, text, [Word(word.box, "") for word in line.words]) for line in page.lines]
    model = train([page._replace(lines=lines)], quietly)
    assert (model.row.split, model.row.known) == ("word", None)
    found = [each[0][0] for each in reading(model, drawn(text, seed=1)) if each and each[0][1] > 0.3]
    assert len(set(found) & set(text.split())) >= 9


@pytest.mark.parametrize("texts", [[], ["only three words"], ["the " * 12]])
def test_too_little_is_refused_with_the_reason(texts):
    with pytest.raises(LearningError, match="too little to learn from: it takes 10 transcribed words"):
        train([transcribed(0, text) for text in texts], quietly)


def test_boxes_on_blank_paper_are_refused():
    with pytest.raises(LearningError, match="with ink in their boxes"):
        train([transcribed(0)._replace(image=lambda: np.full((300, 600), 240, np.uint8))], quietly)


def test_the_comparison_covers_the_thesis_and_keeps_pages_apart():
    # The same ink under other labels: a fold that saw its own page would know the words.
    page = transcribed(0)
    upper = [line._replace(words=[Word(box, "X" + text) for box, text in line.words]) for line in page.lines]
    rows = evaluate([page, page._replace(lines=upper)], quietly)
    compared = {(row.method, row.features) for row in rows}
    assert compared >= set(product(["SVM", "neural network", "HMM", "HMM with bigrams"], SINGLE))
    assert {(row.unit, row.synthetic) for row in rows} == set(product(["words", "lines"], [False, True]))
    assert {(row.split, row.known) for row in rows} == {("page", None)}
    assert max(row.overall for row in rows) < 0.3


def rewritten(data, change):
    arrays = dict(np.load(io.BytesIO(data)))
    outline = json.loads(arrays["outline"].tobytes())
    change(outline, arrays)
    arrays["outline"] = np.frombuffer(json.dumps(outline).encode(), np.uint8)
    np.savez(file := io.BytesIO(), **arrays)
    return file.getvalue()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda outline, _: outline.update(format=99), "format is 99"),
        (lambda outline, _: outline["model"]["fields"]["vocabulary"].pop(), "do not fit"),
        (lambda outline, _: outline["model"].update(part="Path"), "Path"),
        (lambda _, arrays: arrays.update({"1": np.array([{}])}), "allow_pickle"),
        (lambda _, arrays: arrays.update({"1": arrays["1"] * np.nan}), "not finite"),
        (lambda _, arrays: arrays.update({"1": arrays["1"][1:]}), "train it again"),
    ],
)
def test_a_changed_model_is_refused(model, change, cause):
    with pytest.raises(LearningError, match=cause):
        load(rewritten(model.to_bytes(), change))


@pytest.mark.parametrize("length", [0, 1000, -30])
def test_a_cut_off_model_is_refused(model, length):
    with pytest.raises(LearningError, match="cannot be read"):
        load(model.to_bytes()[:length])


@pytest.mark.parametrize(
    ("text", "count"), [("ǁgárdẽn", 7), ("a\\b{", 4), ("q̣́x", 2), ("שלום", 4), ("書く", 2)]
)
def test_symbols_give_the_text_back(text, count):
    assert len(symbols(text)) == count
    assert written(symbols(text)) == text


def test_hebrew_is_seen_from_its_last_letter():
    assert symbols("אב") == ["ב", "א"]


def test_viterbi_finds_the_best_of_all_paths():
    emissions = np.random.default_rng(0).normal(0, 3, (6, 5)).astype(np.float32)
    chains = [np.array(chain) for chain in ([0, 1, 2, 3, 0], [0, 4, 0], [0, 3, 1, 4, 2, 0])]
    aligned = viterbi.align([emissions] * len(chains), chains)
    for chain, score, states in zip(chains, viterbi.match([emissions], chains)[0], aligned, strict=True):
        paths = [
            (
                emissions[range(6), chain[places]].sum() - viterbi.SKIP * moves[1:].count(2),
                list(chain[places]),
            )
            for moves in product(range(3), repeat=6)
            if moves[0] < 2 and len(chain) - 2 <= (places := np.cumsum(moves))[-1] < len(chain)
        ]
        assert (pytest.approx(score, abs=1e-4), list(states)) == max(paths)


@pytest.mark.parametrize("second", [1, 2])
def test_bigrams_decide_between_words_that_look_alike(second):
    chains = [np.array(chain) for chain in ([0, 1, 2, 0], [0, 3, 4, 0], [0, 3, 4, 0])]
    emissions = (10 * np.eye(5, dtype=np.float32) - 10)[[0, 1, 1, 2, 0, 0, 3, 4, 4, 1, 2]]
    bigrams = Bigrams([[0, second], [3 - second, 0]], 3)
    assert LineReader(chains, bigrams, weight=1, cost=0).read(emissions)[0] == [0, second, 0]


def test_errors_are_counted_in_words():
    assert errors(["a", "b", "c"], ["x", "a", "c", "y"]) == (3, [True, False, True])
