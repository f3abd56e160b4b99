"""Joins samples into strokes, and repairs what pens get wrong: stray samples and lost pen-ups.

A sample that leaps away from the stroke is held back until the next one shows what it was:

    the pen is back where it was    a stray sample, which is dropped
    the pen stays at the new place  a lost pen-up, so a new stroke starts there
    the pen keeps up the speed      a fast line, which is kept
"""

from collections.abc import Callable
from math import hypot, inf

from inkd.devices.events import Sample
from inkd.ink import Stroke
from inkd.ink.stroke import MAX_POINTS

# A leap is longer than any step of real handwriting, and several times the steps beside it.
_LEAP_MM = 8.0
_LEAP_RATIO = 4.0
# Cutting a stroke takes more: ruled lines lurch, and 6 breaks half as many of them as 4.
_CUT_RATIO = 6.0
# No hand covers this between two samples, however fast it was already moving.
_IMPOSSIBLE_MM = 100.0
# After a hesitation that is several samples long, a much shorter leap shows that the pen was lifted.
_HESITATION_MS = 100.0
_LEAP_AFTER_HESITATION_MM = 2.0


class StrokeBuilder:
    def __init__(
        self,
        on_point: Callable[[Sample, float], None],
        on_stroke: Callable[[Stroke, str | None], None],
        silence_ms: float,
    ) -> None:
        self._on_point = on_point
        self._on_stroke = on_stroke
        self._silence_ms = silence_ms
        self._samples: list[Sample] = []
        self._times: list[float] = []
        self._last_step = 0.0
        self._held: tuple[Sample, float] | None = None
        self._previous_end: Sample | None = None

    def add(self, sample: Sample, time: float, pause_ms: float = 0) -> None:
        """`pause_ms` is how long the pen is known to have sent no sample before this one."""
        if pause_ms >= _HESITATION_MS and self._was_lifted(sample, pause_ms):
            self.end()
        if self._held:
            self._settle(*self._held, following=sample)
        step = _distance(self._samples[-1], sample) if self._samples else 0.0
        if step > _LEAP_MM and step > min(_LEAP_RATIO * self._last_step, _IMPOSSIBLE_MM):
            self._held = sample, time
        else:
            self._append(sample, time, step)

    def end(self) -> None:
        """The pen is up, or may be."""
        held, self._held = self._held, None
        if held and len(self._samples) == 1 and self._previous_end:
            # Of two samples far apart, the dot is the one nearer to the writing.
            previous = self._previous_end
            if _distance(previous, held[0]) < _distance(previous, self._samples[0]):
                self._samples, self._times = [held[0]], [held[1]]
        self._finish()

    def _was_lifted(self, sample: Sample, pause_ms: float) -> bool:
        if not self._samples:
            return False
        step = _distance(self._samples[-1], sample)
        # A link that merely stalled resumes at the speed it had.
        leapt = step > max(_LEAP_AFTER_HESITATION_MM, _LEAP_RATIO * self._last_step)
        return leapt or pause_ms >= self._silence_ms

    def _settle(self, held: Sample, time: float, following: Sample) -> None:
        self._held = None
        last = self._samples[-1]
        leap, onward = _distance(last, held), _distance(held, following)
        stayed = _CUT_RATIO * onward < leap and onward < _IMPOSSIBLE_MM
        if stayed and leap > min(_CUT_RATIO * self._last_step, _IMPOSSIBLE_MM):
            if len(self._samples) == 1:
                self._samples, self._times = [], []  # The stray sample was the stroke's first.
            self._finish()
            self._append(held, time, 0.0)
        elif leap < _IMPOSSIBLE_MM and 2 * _distance(last, following) > min(leap, onward):
            self._append(held, time, leap)

    def _append(self, sample: Sample, time: float, step: float) -> None:
        if len(self._samples) == MAX_POINTS:
            self._finish()
        self._samples.append(sample)
        self._times.append(time)
        self._last_step = step
        # A first sample may yet prove stray, so it is announced with the second.
        if len(self._samples) == 2:
            self._on_point(self._samples[0], self._times[0])
        if len(self._samples) >= 2:
            self._on_point(sample, time)

    def _finish(self) -> None:
        samples, times = self._samples, self._times
        if not samples:
            return
        self._samples, self._times, self._previous_end = [], [], samples[-1]
        if len(samples) == 1:
            self._on_point(samples[0], times[0])
        x, y, pressure, addresses, _ = zip(*samples, strict=True)
        self._on_stroke(Stroke.of(x, y, times, None if None in pressure else pressure), addresses[0])


def _distance(a: Sample, b: Sample) -> float:
    return hypot(a.x - b.x, a.y - b.y) if a.address == b.address else inf
