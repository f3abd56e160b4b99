"""Text lines, as ridges of blurred ink. They may bend, and start and stop anywhere."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from inkd.scans.cleaning import NEIGHBOURS, SOLID, UNIT
from inkd.scans.result import Indices, Plane

_STRIDE = 4
_WIDEST_GAP = 8 * UNIT
_MARGIN = 2 * UNIT


@dataclass(frozen=True, eq=False)
class Course:
    """The middle of a line's small letters, from left to right."""

    x: NDArray[np.float64]
    y: NDArray[np.float64]

    def at(self, x: NDArray[np.floating] | Indices) -> NDArray[np.float64]:
        return np.asarray(np.interp(x, self.x, self.y))


def find_courses(ink: Plane) -> list[Course]:
    """In reading order."""
    courses: list[Course] = []
    for ridge in _ridges(ink):
        if any(_shadows(course, ridge) for course in courses):
            continue
        for course in [course for course in courses if _continues(course, ridge)]:
            courses.remove(course)
            ridge = _joined(course, ridge)
        courses.append(ridge)
    return _in_reading_order(_without_strays(ink, courses))


def _without_strays(ink: Plane, courses: list[Course]) -> list[Course]:
    """Drops the short courses that run through the loops and tails of longer ones."""
    labels, count = ndimage.label(ink > 0, NEIGHBOURS)
    taken = np.zeros(count + 1, bool)
    kept = []
    for course in sorted(courses, key=lambda course: course.x[0] - course.x[-1]):
        x = np.arange(int(course.x[0]), min(int(course.x[-1]), ink.shape[1]))
        y = (course.at(x).astype(int) + np.arange(-UNIT // 2, UNIT // 2)[:, None]).clip(0, len(ink) - 1)
        strokes = labels[y, x][ink[y, x] > SOLID]
        own = np.count_nonzero(~taken[strokes])
        if len(x) > 15 * UNIT or own > max(0.6 * len(strokes), 0.4 * UNIT**2):
            kept.append(course)
            taken[strokes] = True
    return kept


def _ridges(ink: Plane) -> list[Course]:
    """Strongest first."""
    # Small letters are where strokes are many; rules, bars and blots have few upright edges.
    edges = np.abs(np.diff(ink, axis=1, prepend=np.float32(0)))
    narrow = np.add.reduceat(edges + 0.3 * ink, np.arange(0, ink.shape[1], _STRIDE), axis=1)
    blurred = ndimage.gaussian_filter(narrow, (0.55 * UNIT, 2.5 * UNIT / _STRIDE), mode="constant")
    if not blurred.any():
        return []
    crests = blurred == ndimage.maximum_filter1d(blurred, int(2.5 * UNIT), axis=0)
    crests &= blurred > 0.3 * np.average(blurred[crests], weights=blurred[crests])
    labels, _ = ndimage.label(ndimage.maximum_filter1d(crests, 3, axis=0), NEIGHBOURS)
    found = []
    for y, x in ndimage.value_indices(labels * crests, ignore_value=0).values():
        columns, first = np.unique(x, return_index=True)
        if len(columns) * _STRIDE >= 2 * UNIT:
            weights = blurred[y[first], columns] ** 2
            sums, totals = ndimage.gaussian_filter1d([weights * y[first], weights], 2 * UNIT / _STRIDE)
            found.append((weights.sum(), Course((columns + 0.5) * _STRIDE, sums / totals)))
    return [course for _, course in sorted(found, key=lambda pair: -pair[0])]


def _shadows(course: Course, ridge: Course) -> bool:
    """Whether the ridge is only the ascenders or descenders of the course."""
    beside = (course.x[0] <= ridge.x) & (ridge.x <= course.x[-1])
    return bool(np.mean(beside & (np.abs(course.at(ridge.x) - ridge.y) < 2.2 * UNIT)) > 0.5)


def _continues(one: Course, other: Course) -> bool:
    left, right = sorted((one, other), key=lambda course: course.x[0])
    tail = 4 * UNIT // _STRIDE
    step = min(abs(left.y[-tail:].mean() - right.y[:tail].mean()), abs(left.y[-1] - right.y[0]))
    return bool(-4 * UNIT < right.x[0] - left.x[-1] < _WIDEST_GAP and step < 1.4 * UNIT)


def _joined(one: Course, other: Course) -> Course:
    x, first = np.unique(np.r_[one.x, other.x], return_index=True)
    return Course(x, ndimage.gaussian_filter1d(np.r_[one.y, other.y][first], UNIT / _STRIDE))


def _in_reading_order(courses: list[Course]) -> list[Course]:
    """Down the page; but facing pages and columns, which no line crosses between, one after another."""
    courses = sorted(courses, key=lambda course: course.x[0])
    reach = np.maximum.accumulate([course.x[-1] for course in courses])
    for split in range(3, len(courses) - 2):
        if courses[split].x[0] > reach[split - 1] > courses[0].x[0] + 20 * UNIT:
            return _in_reading_order(courses[:split]) + _in_reading_order(courses[split:])
    rows: list[list[Course]] = []
    for course in sorted(courses, key=lambda course: course.y.mean()):
        if not rows or course.y.mean() - rows[-1][0].y.mean() > 1.5 * UNIT:
            rows.append([])
        rows[-1].append(course)
    return [course for row in rows for course in sorted(row, key=lambda course: course.x[0])]


def owners(ink: Plane, courses: list[Course]) -> NDArray[np.int16]:
    """Each pixel's line, or -1. A stroke goes whole to the line it touches, and is cut if it touches two."""
    owner = np.full(ink.shape, -1, np.int16)
    distance = np.full(ink.shape, 4 * UNIT, np.int16)
    offsets = np.arange(-4 * UNIT, 4 * UNIT)[:, None]
    for number, course in enumerate(courses):
        x = np.arange(max(0, int(course.x[0]) - _MARGIN), min(ink.shape[1], int(course.x[-1]) + _MARGIN))
        y = (course.at(x).round().astype(int) + offsets).clip(0, ink.shape[0] - 1)
        away = np.abs(y - course.at(x)) + np.abs(x - x.clip(course.x[0], course.x[-1])) / 4
        nearer = away < distance[y, x]
        owner[y, x] = np.where(nearer, number, owner[y, x])
        distance[y, x] = np.where(nearer, away, distance[y, x])
    owner[ink == 0] = -1
    for pixels in ndimage.value_indices(ndimage.label(ink > 0, NEIGHBOURS)[0], ignore_value=0).values():
        nearest, away = owner[pixels], distance[pixels]
        if away.min() > 2 * UNIT or np.count_nonzero(ink[pixels] > SOLID) < 4:
            owner[pixels] = -1
            continue
        lines, counts = np.unique(nearest[away <= max(away.min(), 0.4 * UNIT)], return_counts=True)
        if np.count_nonzero(counts > 0.15 * counts.max()) == 1:
            owner[pixels] = lines[counts.argmax()]
    return owner


def profile(ink: Plane, courses: list[Course]) -> NDArray[np.float64]:
    """How many strokes cross each height, from three units above the courses to three below."""
    offsets: Indices = np.arange(-3 * UNIT, 3 * UNIT + 1)[:, None]
    total = np.zeros(len(offsets))
    for course in courses:
        x = np.arange(course.x[0], course.x[-1])
        band = ndimage.map_coordinates(ink, np.broadcast_arrays(course.at(x) + offsets, x), order=1)
        total += np.abs(np.diff(band, axis=1)).sum(1)
    return total


def core_height(crossings: NDArray[np.float64]) -> float:
    """The width of a profile's peak at half its height."""
    fine = np.interp(np.arange(0, len(crossings), 0.1), np.arange(len(crossings)), crossings)
    runs, _ = ndimage.label(fine >= fine[25 * UNIT : 35 * UNIT].max() / 2)
    return 0.1 * int(np.count_nonzero(runs == runs[25 * UNIT : 35 * UNIT].max()))
