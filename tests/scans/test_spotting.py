import numpy as np
import pytest

from inkd.ink import Box
from inkd.scans.analysis import analyse
from inkd.scans.spotting import search
from inkd.scans.warping import align
from inkd.search import QueryError
from lab.scans.segmentation import overlaps
from tests.support.scanned import scan


@pytest.fixture(scope="module")
def scans():
    return {3: scan(seed=1), 8: scan(seed=2, dpi=110, skew=4, ruled=True)}


@pytest.fixture(scope="module")
def pages(scans):
    return {5: analyse(np.full((40, 40), 255, np.uint8))} | {n: analyse(s.grey) for n, s in scans.items()}


@pytest.mark.parametrize("text", ["garden", "captain", "letter"])
@pytest.mark.parametrize("slack", [0, 20])
def test_a_loose_box_ranks_every_occurrence_first(scans, pages, text, slack):
    spots = search(pages[3], scans[3].boxes(text)[0].grown(slack), pages)
    assert len(spots) < 12
    spots = spots[: sum(len(page.boxes(text)) for page in scans.values())]
    for number, page in scans.items():
        found = np.array([spot.box for spot in spots if spot.page == number])
        assert len(found) == len(page.boxes(text))
        assert all(overlaps(found, box).max() > 0.3 for box in page.boxes(text))


def test_a_word_is_found_where_no_space_parts_it_from_the_next(scans, pages):
    crowded = scan("we saw the gardenwall today\nand came home by the river", seed=4)
    best = search(pages[3], scans[3].boxes("garden")[0], {0: analyse(crowded.grey)}, threshold=0)[0]
    whole = crowded.boxes("gardenwall")[0]
    assert best.box.x0 == pytest.approx(whole.x0, abs=25)
    assert best.box.x1 < whole.x1 - 30


def test_a_box_on_bare_paper_is_refused(pages):
    for page in pages.values():
        with pytest.raises(QueryError, match="no writing"):
            search(page, Box(0, 0, 30, 30), pages)


def test_warping_follows_a_stretched_copy():
    columns = np.eye(8, dtype=np.float32)
    window = columns[[7, 7, 0, 1, 1, 2, 3, 7]]
    found = align(columns[[0, 1, 2, 2, 3]], window[None], np.zeros((1, 8), np.float32))
    assert window[found.path[0]].argmax(1).tolist() == [0, 1, 2, 2, 3]
