from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkd.ink import Stroke
from inkd.search.freeman import GAP, SQUARE, TRIANGULAR, freeman_codes

UNIT_SQUARE, UNIT_TRIANGULAR = replace(SQUARE, width=1), replace(TRIANGULAR, width=1)


@pytest.mark.parametrize(("grid", "count"), [(UNIT_SQUARE, 8), (UNIT_TRIANGULAR, 6)])
def test_directions_count_anticlockwise_from_east(grid, count):
    for code in range(count):
        angle = 2 * np.pi * code / count
        stroke = Stroke.of([0, 10 * np.cos(angle)], [0, -10 * np.sin(angle)])
        assert set(freeman_codes([stroke], grid).tolist()) == {code}


def test_gaps_between_points_are_filled_and_strokes_are_parted_by_the_gap_symbol():
    strokes = [Stroke.of([0, 0.1, 3], [0, 0, 1]), Stroke.of([5, 5], [0, 2])]
    assert freeman_codes(strokes, UNIT_SQUARE).tolist() == [0, 7, 0, GAP, 6, 6]


@given(st.lists(st.tuples(st.floats(-30, 30), st.floats(-30, 30)), min_size=1, max_size=8))
def test_triangular_nodes_are_neighbours_and_end_at_the_nearest_node(points):
    path = UNIT_TRIANGULAR.millimetres(UNIT_TRIANGULAR.nodes(Stroke.of(*zip(*points, strict=True))))
    assert np.allclose(np.hypot(*np.diff(path, axis=0).T), 1)
    assert np.hypot(*(path[-1] - points[-1])) <= 1 / np.sqrt(3) + 1e-4


def test_a_jump_of_kilometres_makes_no_codes():
    assert len(freeman_codes([Stroke.of([0, 1e9], [0, 0])], SQUARE)) == 0
