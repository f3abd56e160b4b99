"""Times for one pen's points."""

# A pen clock that strays further from ours was reset or garbled.
_LARGEST_DRIFT_MS = 600_000


class Timeline:
    """Unix milliseconds that never run backwards, whatever the wall clock or the pen's clock does."""

    def __init__(self) -> None:
        self._now = 0.0
        self._latest = 0.0
        self._pen_offset: float | None = None

    def advance(self, unix_ms: float, at_least_elapsed_ms: float) -> None:
        """After the wall clock is set back, time creeps on until the clock has caught up."""
        self._now = unix_ms if unix_ms >= self._now else self._now + at_least_elapsed_ms

    def set_pen_clock(self, pen_ms: int) -> None:
        self._pen_offset = self._now - pen_ms

    def stamp(self, pen_ms: int | None) -> float:
        time = self._now
        if pen_ms is not None:
            if self._pen_offset is None or abs(pen_ms + self._pen_offset - time) > _LARGEST_DRIFT_MS:
                self.set_pen_clock(pen_ms)
            else:
                time = pen_ms + self._pen_offset
        if time > self._latest:
            self._latest = time
        return self._latest
