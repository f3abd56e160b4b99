"""The stretch of a line of writing that a mark lies on."""

import cmath
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from inkd.layout.traces import Ids, Points
from inkd.proofing.sheet import Sheet

# In band heights: a wider stroke is joined writing and may be cut; a narrower scrap is not left behind.
_JOINED, _SCRAP = 2.0, 0.55


class Part(NamedTuple):
    """Some of a stroke's points."""

    stroke: int
    start: int
    stop: int


@dataclass(frozen=True)
class Frame:
    """A line's own coordinates: small letters stand upright in them, from y = -0.5 to 0.5."""

    origin: complex
    direction: complex
    height: float
    slant: float = 0.0

    def level(self, points: Points) -> Points:
        """With the slant left in: marks are not drawn at the writing's slant."""
        return (points - self.origin) / (self.direction * self.height)

    def upright(self, points: Points) -> Points:
        level = self.level(points)
        return level - self.slant * level.imag

    def on_page(self, x: float) -> complex:
        return self.origin + x * self.direction * self.height

    @classmethod
    def fit(cls, sheet: Sheet, ids: Ids, direction: complex) -> "Frame":
        size = sheet.traces.writing_size(ids)
        paths = [sheet.path(stroke, size / 5) for stroke in ids]
        points = np.concatenate(paths)
        centre = complex(points.mean())
        level = (points - centre) / direction
        if np.ptp(level.real) > 3 * np.ptp(level.imag) or len(ids) > 5:
            # The ink piles up most sharply along the line's true slope. Level wins a near tie.
            turns = np.linspace(-0.4, 0.4, 33)
            across = (level * np.exp(-1j * turns)[:, None]).imag
            spread = np.abs(across - np.median(across, 1, keepdims=True)).mean(1)
            direction *= cmath.exp(1j * turns[np.argmin(spread * (1 + 0.15 * np.abs(turns)))])
            level = (points - centre) / direction
        top, middle, bottom = np.percentile(level.imag, (22, 52, 82))
        steps = np.concatenate([np.diff(path) for path in paths]) / direction
        steep = steps[np.abs(steps.imag) > np.abs(steps.real)]
        slant = (steep.real * np.sign(steep.imag)).sum() / (np.abs(steep.imag).sum() + size)
        height = max(1.25 * (bottom - top), size / 3)
        return cls(centre + 1j * middle * direction, direction, float(height), float(slant))


class Band:
    """The strokes in line with `seed` that were there before `mark`, dots and bars included."""

    def __init__(self, sheet: Sheet, seed: int, mark: int, around: int | None = None) -> None:
        self.sheet, self.seed = sheet, seed
        first = Frame.fit(sheet, self._run(mark), sheet.direction)
        around = mark if around is None else around
        ids = np.union1d(sheet.near(sheet.low[around], sheet.high[around], 6 * first.height, mark), [seed])
        ids = ids[sheet.layer[ids] == sheet.layer[seed]]
        across = first.level(sheet.traces.points[ids]).imag
        is_body = (np.abs(across) < 0.6).mean(1) > 0.2
        is_body |= ids == seed
        is_small = sheet.extent[ids] < 2.2 * first.height
        is_flat = np.ptp(across, axis=1) < 0.6
        is_accent = ~is_body & is_small & (np.abs(across.mean(1) + 0.4) < np.where(is_flat, 1.7, 1.0))
        self.frame = first
        self.bodies: list[int] = ids[is_body].tolist()
        self.accents: list[int] = ids[is_accent].tolist()

    @cached_property
    def paths(self) -> dict[int, Points]:
        """The bodies, in the frame and with their slant."""
        return {n: self.frame.level(self.sheet.path(n, self.frame.height / 6)) for n in self.bodies}

    @cached_property
    def ink(self) -> Points:
        return np.concatenate(list(self.paths.values()))

    @cached_property
    def core(self) -> Points:
        """The ink at the height of the small letters."""
        core = self.ink[np.abs(self.ink.imag) < 0.65]
        return core if len(core) else self.ink

    def has_ink(self, left: float, right: float) -> bool:
        return bool(np.any((self.core.real > left) & (self.core.real < right)))

    def between(self, left: float, right: float) -> list[Part]:
        """The letters from one place to another, with their dots."""
        parts = []
        for stroke in self.bodies:
            points = self.frame.upright(self.sheet.raw(stroke))
            if self._is_joined(stroke):
                start, stop = sorted((_cut(points, left), _cut(points, right)))
                if stop - start > 1:
                    parts.append(Part(stroke, start, stop))
            elif left <= self.frame.upright(self.sheet.traces.points[stroke]).real.mean() <= right:
                parts.append(Part(stroke, 0, len(points)))
        if not parts:
            return []
        taken = np.concatenate([self.frame.upright(self.sheet.raw(n)[a:b]) for n, a, b in parts])
        rest = self.core - self.frame.slant * self.core.imag
        rest = rest[(rest.real < taken.real.min() - 0.1) | (rest.real > taken.real.max() + 0.1)]
        for stroke in self.accents:
            x = self.frame.upright(self.sheet.traces.centre[[stroke]]).real
            if np.abs(taken.real - x).min() < np.abs(rest.real - x).min(initial=1.2):
                parts.append(Part(stroke, 0, len(self.sheet.strokes[stroke])))
        return sorted(parts)

    def cuts(self, x: float) -> list[Part]:
        """The first halves of joined strokes that run across a place."""
        halves = [
            Part(n, 0, _cut(self.frame.upright(self.sheet.raw(n)), x))
            for n in self.bodies
            if self._is_joined(n)
        ]
        return [half for half in halves if 0 < half.stop < len(self.sheet.strokes[half.stroke])]

    def _is_joined(self, stroke: int) -> bool:
        path = self.paths[stroke]
        return bool(np.ptp(path.real) > _JOINED and np.ptp(path.imag) > 0.6)

    def _run(self, mark: int) -> Ids:
        """The seed and the strokes written in turn with it, which show the line before its slope is known."""
        sheet, seed = self.sheet, self.seed
        size = max(sheet.size, float(sheet.traces.sweep[seed]) / 3)
        ids = sheet.near(sheet.low[seed], sheet.high[seed], 12 * size, mark)
        ids = ids[(sheet.layer[ids] == sheet.layer[seed]) & (sheet.extent[ids] > 0.6 * sheet.size)]
        run = [seed]
        for side in (ids[ids < seed][::-1], ids[ids > seed]):
            last = seed
            for stroke in side[:10]:
                one, other = (sheet.traces.points[n] / sheet.direction for n in (last, stroke))
                step = other.mean() - one.mean()
                clear = max(one.imag.min() - other.imag.max(), other.imag.min() - one.imag.max())
                gap = max(one.real.min() - other.real.max(), other.real.min() - one.real.max())
                in_line = abs(step.imag) < 1.2 * size + 0.1 * abs(step.real) and clear < 0.2 * size
                if in_line and gap < 5 * size and sheet.traces.sweep[stroke] < 8 * size:
                    run.append(last := stroke)
        return np.array(run)


def _cut(points: Points, x: float) -> int:
    """How many of a joined stroke's points come before the join between letters that is nearest to x."""
    forwards = points.real[-1] >= points.real[0]
    along, x = (points.real, x) if forwards else (-points.real, -x)
    core = along[np.abs(points.imag) < 0.8]
    if not len(core) or x < core.min() + _SCRAP:
        return 0
    if x > core.max() - _SCRAP:
        return len(points)
    # At a join, all that went before lies to one side and all that follows to the other.
    overlap = np.maximum.accumulate(along) - np.minimum.accumulate(along[::-1])[::-1]
    return int(np.argmin(np.abs(along - x) + 1.5 * overlap + 0.3 * np.abs(points.imag - 0.25)))
