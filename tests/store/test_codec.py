import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkd.ink import Stroke
from inkd.store.codec import decode, encode

steps = st.lists(st.integers(-30_000, 30_000), min_size=1, max_size=40).map(np.array)
grids = st.sampled_from(
    [lambda n: n / 100, lambda n: n / 50, lambda n: n * 0.02, lambda n: n * 0.0375, lambda n: n * 0.01 - 7.3]
)


@st.composite
def gridded(draw):
    n = draw(steps)
    t = 1.7e12 + n if draw(st.booleans()) else None
    pressure = abs(n) % 100 / 100 if draw(st.booleans()) else None
    return Stroke.of(draw(grids)(n), draw(grids)(n[::-1]), t, pressure)


def wire(strokes):
    return [stroke.to_wire() for stroke in strokes]


@given(st.lists(gridded(), max_size=6))
def test_values_on_a_grid_come_back_exactly(strokes):
    assert wire(decode(encode(strokes))) == wire(strokes)


@given(st.lists(st.floats(-1e10, 1e10), min_size=1, max_size=30), gridded())
def test_other_values_keep_a_micrometre_and_spare_their_neighbours(values, neighbour):
    free = Stroke.of(values, values, np.array(values) * 100, np.array(values) / 10)
    once = decode(encode([free, neighbour]))
    assert np.abs(once[0].x - free.x).max() <= 0.00051
    assert np.abs(once[0].t - free.t).max() <= 0.051
    assert wire(once[1:]) == wire([neighbour])
    assert wire(decode(encode(once))) == wire(once)


def test_a_changed_byte_in_the_ink_is_noticed():
    blob = bytearray(encode([Stroke.of(np.arange(500) ** 2 % 97, np.arange(500) ** 3 % 89)]))
    blob[len(blob) // 3] ^= 4
    with pytest.raises(ValueError):
        decode(bytes(blob))
