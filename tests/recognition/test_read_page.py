import math

import numpy as np
import pytest

from inkd.demo.handwriting import write_page, write_word
from inkd.ink import Stroke, bounds, strokes_from_wire
from inkd.layout import Layout, Line, analyse
from inkd.recognition import Reading, network, read_ink, read_layout, read_page
from tests.support.needs import real_records

LINES = ["send the invoice today", "and then call the bank", "about the little house"]


@pytest.fixture
def looks(monkeypatch):
    """The number of strokes in each line that the network is shown."""
    counts, look = [], network.look
    monkeypatch.setattr(network, "look", lambda ink, angle: counts.append(len(ink)) or look(ink, angle))
    return counts


def texts(reading):
    return [line.text for line in reading.lines]


def turned(strokes, angle):
    points = [(stroke.x + 1j * stroke.y) * np.exp(1j * angle) for stroke in strokes]
    return [Stroke.of(each.real + 200, each.imag + 200) for each in points]


@pytest.mark.parametrize("joined", [False, True])
def test_every_word_knows_its_text_strokes_and_box(joined):
    page = write_page("\n".join(LINES), seed=1, joined=joined, late_accents=True)
    words = [word for line in read_page(page.strokes).lines for word in line.words]
    assert [(word.text, word.strokes) for word in words] == [(w.text, tuple(w.strokes)) for w in page.words]
    assert all(word.box == bounds(page.strokes[i] for i in word.strokes) for word in words)


@pytest.mark.parametrize("degrees", [90, 180, 270])
def test_a_turned_page_reads_the_same(degrees):
    strokes = write_page("\n".join(LINES), seed=1).strokes
    assert texts(read_page(turned(strokes, math.radians(degrees)))) == LINES


def test_a_page_that_the_layout_took_the_wrong_way_up_is_turned_round():
    strokes = write_page("\n".join(LINES), seed=1).strokes
    upright = analyse(strokes)
    mistaken = Layout(upright.kinds, [Line(line.strokes, 0.0, line.words) for line in upright.lines[::-1]])
    assert texts(read_layout(turned(strokes, math.pi), mistaken)) == LINES


def test_only_the_changed_line_is_read_again(looks):
    page = write_page("\n".join(LINES), seed=1)
    before = read_page(page.strokes[: page.words[-1].strokes.start])
    looks.clear()
    after = read_page(page.strokes, before)
    assert looks == [len(after.lines[-1].strokes)]
    assert after.lines[:2] == before.lines[:2]
    assert texts(after) == LINES


def test_a_line_is_known_by_its_ink_whatever_its_ids(looks):
    strokes = write_page("\n".join(LINES), seed=1).strokes
    before = read_page(strokes)
    rest = strokes[len(before.lines[0].strokes) :]
    looks.clear()
    after = read_page(rest, before)
    assert not looks
    fresh = read_page(rest)
    assert [line.words for line in after.lines] == [line.words for line in fresh.lines]
    assert [line.lattice.strokes(0, 5) for line in after.lines] == [
        line.lattice.strokes(0, 5) for line in fresh.lines
    ]


def test_a_reading_by_another_model_is_not_reused(looks):
    strokes = write_page("\n".join(LINES), seed=1).strokes
    before = read_page(strokes)
    looks.clear()
    read_page(strokes, Reading(before.kinds, before.lines, "older"))
    assert len(looks) == len(LINES)


def test_a_reading_survives_as_bytes():
    reading = read_page(write_page(LINES[0], seed=1).strokes)
    data = reading.to_bytes()
    assert Reading.from_bytes(data) == reading
    for damaged in b"", data[:-9], b"\x01", b"\x93\x90\x91\x01\x01":
        with pytest.raises(ValueError, match="damaged"):
            Reading.from_bytes(damaged)


def test_ink_is_read_with_its_alternatives():
    ink = read_ink(write_word("invoice", seed=3))
    others, probabilities = zip(*ink.alternatives, strict=True)
    assert ink.text == others[0] == "invoice"
    assert len(set(others)) == len(others)
    assert sum(probabilities) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(12))
def test_each_text_stroke_of_any_scribble_is_in_one_word(seed):
    random = np.random.default_rng(seed)
    walks = [random.normal(0, seed % 4, (2, random.integers(1, 30))).cumsum(axis=1) for _ in range(3 * seed)]
    strokes = [Stroke.of(x + 3 * (n % 9), y + 9 * (n // 9)) for n, (x, y) in enumerate(walks)]
    reading = read_page(strokes)
    owned = sorted(stroke for line in reading.lines for stroke in line.strokes)
    assert owned == [i for i, kind in enumerate(reading.kinds) if kind == "text"]


@pytest.mark.parametrize(
    ("name", "least", "most"), [("english", 0.95, 1), ("persian", 0, 0.05), ("kanji", 0.95, 1)]
)
def test_only_notebooks_in_a_known_script_get_text(name, least, most):
    records = real_records(f"data/notebooks/{name}.jsonl.gz")
    pages = [strokes_from_wire(record["strokes"]) for record in records[:: max(1, len(records) // 3)]]
    lines = [line for page in pages for line in read_page(page).lines]
    share = sum(len(line.strokes) for line in lines if line.text) / sum(map(len, pages))
    assert least <= share <= most
