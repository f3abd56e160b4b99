"""What is left as handwriting on a drawing program's page, which also has highlighters and erasers."""

from collections import Counter
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from inkd.formats.source import Source
from inkd.ink import Floats, Stroke

Mask = NDArray[np.bool_]

_ERASED_SHARE = 0.9
_PROBES = 32


class Canvas:
    """Takes strokes in the order drawn. One that erasers hide goes; one that they only nick stays whole."""

    def __init__(self) -> None:
        self._left_out: Counter[str] = Counter()
        self._strokes: list[Stroke] = []
        self._hidden: dict[Stroke, Mask] = {}

    def write(self, stroke: Stroke) -> None:
        self._strokes.append(stroke)

    def leave_out(self, kind: str) -> None:
        self._left_out[kind] += 1

    def erase_along(self, path: Stroke, width: float) -> None:
        self._erase(path, width / 2, lambda points: _distances(points, path) <= width / 2)

    def erase_inside(self, outline: Stroke) -> None:
        self._erase(outline, 0, lambda points: _inside(points, outline))

    def take(self) -> list[Stroke]:
        """The handwriting so far, which later erasers no longer reach."""
        erased = {stroke for stroke, hidden in self._hidden.items() if hidden.mean() >= _ERASED_SHARE}
        self._left_out["erased"] += len(erased)
        strokes = [stroke for stroke in self._strokes if stroke not in erased]
        self._strokes, self._hidden = [], {}
        return strokes

    def report(self, source: Source) -> None:
        for kind, count in (+self._left_out).items():
            source.note(f"{kind} strokes are not handwriting; left out {count}")

    def _erase(self, eraser: Stroke, reach: float, covers: Callable[[NDArray[np.complex128]], Mask]) -> None:
        self.leave_out("eraser")
        area = eraser.box
        for stroke in self._strokes:
            box = stroke.box
            if max(box.x0 - area.x1, area.x0 - box.x1, box.y0 - area.y1, area.y0 - box.y1) <= reach:
                self._hidden[stroke] = covers(_probes(stroke)) | self._hidden.get(stroke, False)


def _probes(stroke: Stroke) -> NDArray[np.complex128]:
    """A column of places evenly along the stroke, since a ruled line has points only at its ends."""
    points = stroke.x + 1j * stroke.y
    along = np.abs(np.diff(points, prepend=points[0])).cumsum()
    return np.asarray(np.interp(np.linspace(0, along[-1], _PROBES), along, points), np.complex128)[:, None]


def _distances(points: NDArray[np.complex128], path: Stroke) -> Floats:
    starts = path.x + 1j * path.y
    steps = np.diff(starts, append=starts[-1])
    along = ((points - starts) * steps.conj()).real / np.maximum(np.abs(steps) ** 2, 1e-12)
    return np.asarray(np.abs(points - starts - along.clip(0, 1) * steps).min(axis=1))


def _inside(points: NDArray[np.complex128], outline: Stroke) -> Mask:
    rays = outline.x + 1j * outline.y - points
    winding = np.angle(np.roll(rays, -1, axis=1) * rays.conj()).sum(axis=1)
    return np.asarray(np.abs(winding) > np.pi)
