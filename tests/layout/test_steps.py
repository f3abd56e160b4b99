import numpy as np

from inkd.demo.handwriting import write_page
from inkd.layout.field import settle
from inkd.layout.lines import fixate
from inkd.layout.nearby import nearest_boxes
from inkd.layout.rows import Row
from inkd.layout.traces import Traces


def test_neighbours_sway_a_doubtful_stroke_but_not_a_sure_one():
    unary, neighbours = np.array([6.0, -0.1, -6.0, 0.1]), np.array([[0], [0], [0], [0]])
    odds = settle(unary, neighbours, np.array([[0], [5.0], [5.0], [-5.0]]))
    assert (odds > 0).tolist() == [True, True, False, False]


def test_fixation_takes_a_letter_back_and_leaves_a_rule_and_a_far_stroke():
    paths = [s.x + 1j * s.y for s in write_page("paying the money now", seed=1).strokes]
    lost, rule, far = 8, len(paths), len(paths) + 1
    traces = Traces.of([*paths, np.array([20 + 26j, 60 + 26j]), paths[lost] + 30j])
    row = Row(traces, np.delete(np.arange(len(paths)), lost), 1)
    (fixed,) = fixate([row], np.array([lost, rule, far]), doubtful=np.array([lost, far]))
    assert fixed.ids.tolist() == list(range(len(paths)))


def test_tiles_find_the_nearest_box_as_a_full_comparison_does():
    random = np.random.default_rng(0)
    centres = random.uniform(0, 300, 3000).view(complex)
    points = np.repeat(centres, 3) + random.normal(0, 2, 9000).view(complex)
    found = nearest_boxes(points, centres, centres, 1)[:, 0]
    assert np.array_equal(found, np.abs(points[:, None] - centres).argmin(1))
