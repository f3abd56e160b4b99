import numpy as np
import pytest

from inkd.ink import strokes_from_wire
from inkd.layout import analyse
from lab.layout.evaluate import judge_kinds, judge_lines
from tests.support.needs import real_records


def test_flowcharts_are_told_from_their_labels():
    pages = real_records("data/diagrams.jsonl.gz")[::4]
    verdicts = [judge_kinds(page, analyse(strokes_from_wire(page["strokes"])))["kinds"] for page in pages]
    assert np.concatenate(verdicts).mean() >= 0.96


@pytest.mark.parametrize(("script", "least_lines"), [("english", 0.99), ("persian", 0.8), ("kanji", 0.9)])
def test_notebooks_stay_text_and_fall_into_their_lines(script, least_lines):
    found = []
    for page in real_records(f"data/notebooks/{script}.jsonl.gz")[::6]:
        layout = analyse(strokes_from_wire(page["strokes"]))
        verdicts = judge_lines(page, layout, 0)
        assert layout.kinds.count("text") >= 0.98 * len(layout.kinds)
        assert all(verdicts["upright"] + verdicts["pages in order"])
        assert set(verdicts["right to left"]) == {script == "persian"}
        found += verdicts["lines"]
    assert np.mean(found) >= least_lines
