import numpy as np
import pytest
from skimage import data

from inkd.scans.analysis import Analysis, analyse, cut
from inkd.scans.strips import ROWS
from lab.scans.segmentation import overlaps
from tests.support.scanned import scan


@pytest.mark.parametrize(
    "paper",
    [
        {},
        {"dpi": 75, "slant": 0.6, "joined": True},
        {"dpi": 300, "ruled": True},
        {"squared": True, "skew": -6, "border": True, "shade": 0.4},
    ],
    ids=str,
)
def test_lines_and_words_are_found_in_reading_order(paper):
    page = scan(**paper)
    lines = analyse(page.grey).lines
    assert len(lines) == len(page.lines)
    found = [
        overlaps(np.array(line.words), word.box).max() > 0.6
        for line, written in zip(lines, page.lines, strict=True)
        for word in written
    ]
    assert np.mean(found) > 0.85


@pytest.mark.parametrize(
    "grey",
    [
        np.random.default_rng(0).normal(220, 5, (400, 300)).astype(np.uint8),
        np.zeros((50, 50), np.uint8),
        np.full((1, 1), 200, np.uint8),
        data.camera(),
        data.coins(),
    ],
    ids=["blank", "black", "one pixel", "photograph", "coins"],
)
def test_a_page_without_writing_has_no_lines(grey):
    assert Analysis.from_bytes(analyse(grey).to_bytes()).lines == []


def test_an_analysis_survives_storage_and_damage_is_named():
    analysis = analyse(scan("garden wall").grey)
    stored = analysis.to_bytes()
    assert Analysis.from_bytes(stored).lines == analysis.lines
    assert np.array_equal(Analysis.from_bytes(stored).centres, analysis.centres)
    with pytest.raises(ValueError, match="cannot be read"):
        Analysis.from_bytes(stored[:-40])


def test_cut_words_are_alike_at_any_resolution_and_skew():
    widths = []
    for page in scan(dpi=100), scan(dpi=200, skew=8):
        word, nothing = cut(page.grey, [page.boxes("captain")[0], (0, 0, 9, 9)])
        assert len(word) == ROWS
        assert not nothing.any()
        widths.append(word.shape[1])
    assert widths[0] == pytest.approx(widths[1], rel=0.1)
