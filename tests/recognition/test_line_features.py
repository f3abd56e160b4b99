import numpy as np
import pytest

from inkd.recognition.features import trace

DOTS, PICTURE = 10, slice(12, None)


def waves(count=200):
    x = np.linspace(0, 20, count)
    return x, np.sin(2 * x)


def test_features_do_not_depend_on_place_or_size():
    x, y = waves()
    here, there = trace(x, y, np.array([0, 90])), trace(3 * x + 500, 3 * y - 70, np.array([0, 90]))
    assert there.unit == pytest.approx(3 * here.unit)
    assert np.allclose(here.features, there.features, atol=1e-3)


def test_a_late_dot_leaves_the_path_and_shows_beside_it():
    x, y = waves()
    path = trace(np.append(x, 5), np.append(y, -2), np.array([0, len(x)]))
    assert set(path.stroke) == {0}
    assert path.x[path.features[:, DOTS].argmax()] == pytest.approx(path.spans[1, 0], abs=1)
    assert path.features[:, PICTURE].any()


def test_one_point_is_a_line():
    assert np.isfinite(trace(np.zeros(1), np.zeros(1), np.array([0])).features).all()


@pytest.mark.parametrize(("x", "starts"), [([0, np.nan], [0]), ([0, 1e300], [0]), ([0, 1], [0, 2]), ([], [])])
def test_what_is_no_line_is_refused(x, starts):
    with pytest.raises(ValueError, match="a line needs"):
        trace(np.array(x, float), np.zeros(len(x)), np.array(starts, np.int64))
