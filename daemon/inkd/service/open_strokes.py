"""The strokes that pens are still writing. They are saved too, for a stroke can last minutes."""

from inkd.ink import InkError, Stroke
from inkd.ink.stroke import MAX_POINTS
from inkd.store import OpenStroke

Point = tuple[float, float, float, float | None]
"""x, y, t and pressure."""


class OpenStrokes:
    def __init__(self) -> None:
        self.unsaved: set[str] = set()
        self._strokes: dict[str, tuple[list[Point], str | None]] = {}

    def extend(self, device: str, point: Point, address: str | None) -> bool:
        """Whether the point begins a stroke."""
        points, _ = self._strokes.setdefault(device, ([], address))
        points.append(point)
        self.unsaved.add(device)
        return len(points) == 1

    def close(self, device: str) -> None:
        self._strokes.pop(device, None)
        self.unsaved.add(device)

    def so_far(self, device: str) -> OpenStroke | None:
        if device not in self._strokes:
            return None
        points, address = self._strokes[device]
        x, y, t, pressure = zip(*points[-MAX_POINTS:], strict=True)
        try:
            return OpenStroke(Stroke.of(x, y, t, None if None in pressure else pressure), address)
        except InkError:  # One pen's nonsense must not stop everything else from being saved.
            return None
