import pytest

from inkd.devices.clock import Timeline
from inkd.devices.events import Sample
from inkd.devices.strokes import StrokeBuilder
from inkd.ink.stroke import MAX_POINTS

UP = None


def build(*script):
    """Steps are an x, `(x, pause_ms)`, a Sample or UP. Returns each stroke's x."""
    points, strokes = [], []
    builder = StrokeBuilder(lambda s, _: points.append(s.x), lambda s, _: strokes.append(s.x.tolist()), 600)
    for step in (*script, UP):
        if step is UP:
            builder.end()
        elif isinstance(step, Sample):
            builder.add(step, 0)
        else:
            x, pause_ms = step if isinstance(step, tuple) else (step, 0)
            builder.add(Sample(x, 0), 0, pause_ms)
    assert points == [x for stroke in strokes for x in stroke]
    return strokes


def on(page, *xs):
    return [Sample(x, 0, address=page) for x in xs]


CASES = {
    "a dot": ([5], [[5]]),
    "repeated points": ([5, 5, 5, UP, UP, 5], [[5, 5, 5], [5]]),
    "stray in the middle": ([1, 2, 60, 3, 4], [[1, 2, 3, 4]]),
    "stray first": ([60, 1, 2, 3], [[1, 2, 3]]),
    "stray second": ([1, 60, 2, 3], [[1, 2, 3]]),
    "stray last": ([1, 2, 3, 60], [[1, 2, 3]]),
    "two strays": ([1, 2, 60, 3, -70, 4], [[1, 2, 3, 4]]),
    "stray before a dot": ([1, 2, UP, 90, 4], [[1, 2], [4]]),
    "stray after a dot": ([1, 2, UP, 4, 90], [[1, 2], [4]]),
    "lost pen-up, by the leap": ([1, 1.5, 20, 20.5], [[1, 1.5], [20, 20.5]]),
    "lost pen-up, by hesitation": ([1, 1.5, (5, 200), 5.5], [[1, 1.5], [5, 5.5]]),
    "lost pen-up, by silence": ([1, 2, (2, 700), 3], [[1, 2], [2, 3]]),
    "lost pen-up after a dot": ([1, (30, 200), 31], [[1], [30, 31]]),
    "a stalled link": ([1, 4, (7, 300), 10], [[1, 4, 7, 10]]),
    "a fast line": ([0, 15, 30, 45, 60], [[0, 15, 30, 45, 60]]),
    "a sudden start": ([0, 0, 12, 30, 50, 55], [[0, 0, 12, 30, 50, 55]]),
    "a lurch in a ruled line": ([0, 3, 16, 17], [[0, 3, 16, 17]]),
    "another page": ([*on("a", 1, 2), *on("b", 2, 3)], [[1, 2], [2, 3]]),
    "a garbled page": ([*on("a", 1, 2), *on("b", 2.5), *on("a", 3)], [[1, 2, 3]]),
}


@pytest.mark.parametrize(("script", "strokes"), CASES.values(), ids=CASES)
def test_building(script, strokes):
    assert build(*script) == strokes


def test_a_stuck_pen_is_cut_into_strokes_of_legal_length():
    assert list(map(len, build(*[1] * (MAX_POINTS + 2)))) == [MAX_POINTS, 2]


def test_time_goes_on_when_the_wall_clock_is_set_back():
    timeline, times = Timeline(), []
    for wall in (5000, 5010, 20, 30, 9000):
        timeline.advance(wall, 10)
        times.append(timeline.stamp(None))
    assert times == [5000, 5010, 5020, 5030, 9000]


def test_pen_clock_spaces_a_burst_and_a_garbled_one_is_ignored():
    timeline = Timeline()
    timeline.advance(5000, 0)
    timeline.set_pen_clock(100)
    assert [timeline.stamp(ms) for ms in (110, 120, 2**63, 140)] == [5010, 5020, 5020, 5020]
