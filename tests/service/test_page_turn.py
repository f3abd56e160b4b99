import numpy as np
import pytest

from inkd.demo.handwriting import write_page, write_word
from inkd.ink import Stroke, strokes_from_wire
from tests.support.needs import real_records

TEXT = "the quick brown fox jumps over the lazy dog and runs into the woods " * 4
ALONG = np.linspace(0, 1, 200)


def page(seed, **layout):
    return write_page(TEXT, seed=seed, **layout).strokes


def test_writing_again_from_the_top_turns_the_page_and_announces_only_true_pairs(inkd):
    first, second = page(1), page(2)
    inkd.write(first)
    for stroke in second[:30]:
        inkd.write([stroke])
        inkd.pipeline.saver.flush()
    inkd.write(second[30:])
    assert inkd.counts() == {1: len(first), 2: len(second)}
    assert [(e["page"], e["id"]) for e in inkd.events("stroke")] == [
        *((1, n) for n in range(len(first))),
        *((2, n) for n in range(len(second))),
    ]


RETURNS = {
    "late dots": [Stroke.of([x], [20]) for x in range(16, 90, 6)],
    "strikes": [Stroke.of(15 + 90 * ALONG, y + 0.3 * np.sin(9 * ALONG)) for y in (22, 23, 24)],
    "scratch-outs": [Stroke.of(x + 20 * ALONG, 23 + 3 * np.sin(90 * ALONG)) for x in (15, 40, 65)],
    "rings": [Stroke.of(x + 12 * np.cos(6.3 * ALONG), 23 + 3 * np.sin(6.3 * ALONG)) for x in (25, 50, 75)],
    "a word written over": write_word("green", seed=3, at=(50, 25)),
    "a word added": write_word("tomorrow", seed=3, at=(118, 25)),
    "a heading": write_page("notes on foxes and dogs", seed=3, at=(15, 12)).strokes,
    "a second column": page(3, at=(120, 25), width=80),
}


@pytest.mark.parametrize("addition", RETURNS)
def test_a_return_to_the_top_keeps_the_page(inkd, addition):
    strokes = [*page(1, width=100), *RETURNS[addition], *write_word("end", seed=4, at=(15, 250))]
    inkd.write(strokes)
    assert inkd.counts() == {1: len(strokes)}
    assert len(inkd.events("stroke")) == len(strokes)


def test_a_hit_on_a_fresh_sheet_names_the_new_page(inkd):
    word = write_word("tomorrow", seed=5, at=(15, 25))
    inkd.write(page(1))
    inkd.call("watch.add", name="w", ink=[stroke.to_wire() for stroke in word])
    inkd.write(word)
    assert inkd.counts()[2] == len(word)
    assert [hit["page"] for hit in inkd.events("hit")] == [2]


def test_real_notebooks_come_out_as_their_pages(inkd):
    pages = [strokes_from_wire(r["strokes"]) for r in real_records("data/notebooks/english.jsonl.gz")]
    for strokes in pages:
        inkd.write(strokes)
    assert list(inkd.counts().values()) == [len(strokes) for strokes in pages]
