"""Each line by itself: straightened, upright, and parted into words."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from inkd.scans.cleaning import NEIGHBOURS, SOLID, UNIT
from inkd.scans.lines import Course
from inkd.scans.result import Indices, Plane

ROWS = 5 * UNIT
MIDDLE = 33
_HEIGHTS = np.arange(ROWS)[:, None] - MIDDLE
_CORE = slice(MIDDLE - 9, MIDDLE + 7)
_MARGIN = 2 * UNIT

_Positions = NDArray[np.floating] | Indices


@dataclass(frozen=True, eq=False)
class Strip:
    ink: Plane
    course: Course
    left: int
    slant: float

    @classmethod
    def of(cls, ink: Plane, y: Indices, x: Indices, course: Course, slant: float) -> "Strip":
        """From the pixels of the ink that belong to the line."""
        own = np.zeros((np.ptp(y) + 3, np.ptp(x) + 3), np.float32)
        own[y - y.min() + 1, x - x.min() + 1] = ink[y, x]
        upright = x + slant * (y - course.at(x))
        left = int(upright.min()) - _MARGIN
        along = np.arange(left, int(upright.max()) + _MARGIN)
        source = [course.at(along) + _HEIGHTS - y.min() + 1, along - slant * _HEIGHTS - x.min() + 1]
        return cls(ndimage.map_coordinates(own, source, order=1), course, left, slant)

    def on_sheet(self, rows: _Positions, columns: _Positions) -> tuple[Plane, Plane]:
        along, down = columns + self.left, rows - MIDDLE
        x, y = np.array([along - self.slant * down, self.course.at(along) + down], np.float32)
        return x, y

    def blanks(self) -> Indices:
        """Rows of start and stop: where no stroke crosses the small letters. Both ends are among them."""
        blank = np.r_[False, self.ink[_CORE].max(0) < 0.1, False]
        return np.flatnonzero(np.diff(blank)).reshape(-1, 2)

    def words(self, space: float) -> list[tuple[Indices, Indices]]:
        """The rows and columns of each word's ink. Dots and commas go with the word next to them."""
        blanks = self.blanks()[1:-1]
        cuts = blanks[np.diff(blanks)[:, 0] >= space].mean(1)
        labels, _ = ndimage.label(self.ink > SOLID, NEIGHBOURS)
        rows, columns = np.nonzero(labels)
        if not len(rows):
            return []
        stroke = labels[rows, columns]
        word = np.searchsorted(cuts, columns)
        # Outside the small letters a pixel follows its stroke, so that loops may overhang a neighbour.
        in_core = (_CORE.start <= rows) & (rows < _CORE.stop)
        for members in ndimage.value_indices(stroke).values():
            if len(touched := word[members][in_core[members]]):
                word[members] = word[members].clip(touched.min(), touched.max())
        large = np.flatnonzero(np.bincount(word) >= 0.3 * UNIT**2)
        if not len(large):
            return []
        starts, stops = (np.array([end(columns[word == w]) for w in large]) for end in (np.min, np.max))
        for small in np.setdiff1d(word, large):
            middle = columns[word == small].mean()
            away = np.maximum(starts - middle, middle - stops)
            word[word == small] = large[away.argmin()] if away.min() < 1.5 * UNIT else -1
        return [(rows[word == w], columns[word == w]) for w in large]


def slant_of(lines: list[tuple[Indices, Indices, Course]]) -> float:
    """The lean to the right, as dx/dy, at which the strokes of these lines stand in the sharpest columns."""
    slants = np.linspace(-0.8, 1.4, 45)
    sharpness = np.zeros(len(slants))
    random = np.random.default_rng(0)
    for y, x, course in lines:
        along, down = x + random.random(len(x)), y + random.random(len(x)) - course.at(x)
        for index, slant in enumerate(slants):
            upright = along + slant * down
            sharpness[index] += (np.bincount((upright - upright.min()).astype(int)) ** 2).sum()
    return float(slants[ndimage.gaussian_filter1d(sharpness, 1.5).argmax()])


def is_writing(strips: list[Strip]) -> bool:
    """A photograph yields a few short lines of huge letters, with hardly a stroke in them."""
    core = np.hstack([strip.ink[_CORE] for strip in strips])
    strokes_per_unit = np.abs(np.diff(core)).mean() * UNIT / 2
    return bool(strokes_per_unit > (0.2 if core.shape[1] > 100 * UNIT else 0.5))


def word_space(strips: list[Strip]) -> float:
    """The width that best parts the page's blanks into those within words and those between."""
    widths = np.concatenate([np.diff(strip.blanks()[1:-1])[:, 0] for strip in strips]).clip(0, 2 * UNIT)
    # A joined-up hand has no blanks within words: count its joins, or the spaces would be split in two.
    joins = np.count_nonzero(widths >= UNIT // 2) - np.count_nonzero(widths < UNIT // 2)
    widths = np.pad(widths, (0, max(0, int(joins))))

    def separation(space: int) -> float:
        narrow, wide = np.sqrt(widths[widths < space]), np.sqrt(widths[widths >= space])
        return len(narrow) * len(wide) * (wide.mean() - narrow.mean()) ** 2 if len(narrow) * len(wide) else 0

    return float(np.mean(sorted(range(UNIT // 2, 3 * UNIT // 2), key=separation)[-2:]))
