"""Writes templates as people might, thousands at a time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from inkd.cjk.features import TINY, Integers, Paths, Points, boxes, starts
from inkd.ink import Floats
from lab.cjk.templates import Template


def runs(first: Integers, counts: Integers) -> Integers:
    """The ranges that begin at `first`, end to end."""
    return np.repeat(first - starts(counts), counts) + np.arange(counts.sum())


class Glyphs(NamedTuple):
    """Many groups of strokes, end to end."""

    points: Points
    lengths: Integers
    """The points in each stroke."""
    components: Integers
    """Each stroke's component."""
    counts: Integers
    """The strokes in each group."""

    @classmethod
    def of(cls, templates: Sequence[Template]) -> "Glyphs":
        strokes = [stroke for template in templates for stroke in template.strokes]
        components = np.concatenate([template.components for template in templates])
        counts = np.array([len(template.strokes) for template in templates])
        return cls(np.concatenate(strokes), np.array([len(s) for s in strokes]), components, counts)

    @property
    def owners(self) -> Integers:
        """Each stroke's group."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    @property
    def point_counts(self) -> Integers:
        return np.add.reduceat(self.lengths, starts(self.counts))

    def regrouped(self, strokes: Integers, counts: Integers) -> "Glyphs":
        lengths = self.lengths[strokes]
        points = self.points[runs(starts(self.lengths)[strokes], lengths)]
        return Glyphs(points, lengths, self.components[strokes], counts)

    def take(self, groups: Integers) -> "Glyphs":
        counts = self.counts[groups]
        return self.regrouped(runs(starts(self.counts)[groups], counts), counts)

    def moved(self, shifts: Points) -> "Glyphs":
        return self._replace(points=self.points + np.repeat(shifts, self.point_counts))


def _noise(rng: Generator, spread: Floats) -> Points:
    return rng.standard_normal(2 * len(spread)).view(np.complex128) * spread


def _reshaped(
    points: Points, counts: Integers, rng: Generator, shift: Floats, stretch: Floats, skew: Floats
) -> Points:
    """Moves, stretches and skews each run of points about its own middle."""
    corner, extent = boxes(points, counts)
    middle, scale, lean = corner + extent / 2, _noise(rng, stretch), _noise(rng, skew)
    offsets = points - np.repeat(middle, counts)
    across = np.repeat(np.exp(scale.real) + 1j * lean.real, counts) * offsets.real
    down = np.repeat(1j * np.exp(scale.imag) + lean.imag, counts) * offsets.imag
    reshaped: Points = np.repeat(middle + _noise(rng, shift), counts) + across + down
    return reshaped


def _restyled(glyphs: Glyphs, rng: Generator, mess: Floats) -> Points:
    """The templates follow the brush. Many people follow print, whose lines are level or upright."""
    counts, lengths, first = glyphs.point_counts, glyphs.lengths, starts(glyphs.lengths)
    moves = np.diff(glyphs.points, prepend=0)
    moves[first] = 0
    squareness = np.repeat(np.clip(rng.uniform(-0.4, 1.5, len(counts)), 0, 1), counts)
    tilt = (np.angle(moves) + np.pi / 4) % (np.pi / 2) - np.pi / 4
    limit = np.repeat(rng.uniform(0.3, 0.75, len(lengths)), lengths)
    pull = squareness * np.clip(2 - 2 * (tilt / limit) ** 2, 0, 1)
    change = _noise(rng, np.repeat(mess, counts))
    way = np.cumsum(moves * np.exp(0.13 * change.real + 1j * (0.05 * change.imag - pull * tilt)))
    drift = np.add.reduceat(way - glyphs.points, first) / lengths
    restyled: Points = way - np.repeat(drift, lengths)
    return restyled


def _filled(points: Points, counts: Integers, owners: Integers, share: Floats) -> Points:
    """In print, components that stand side by side are equally tall, and stacked ones equally wide."""
    corner, extent = boxes(points, counts)
    whole_counts = np.bincount(owners, counts).astype(np.int64)
    whole_corner, whole = (values[owners] for values in boxes(points, whole_counts))
    filled = points.copy()
    for axis, unit in ((np.real, 1), (np.imag, 1j)):
        pull = share[owners] * (axis(extent) > 0.5 * axis(whole))
        growth = pull * (axis(whole) / np.maximum(axis(extent), TINY) - 1)
        inside = axis(points - np.repeat(corner, counts))
        shift = pull * axis(whole_corner - corner)
        filled += unit * (np.repeat(shift, counts) + inside * np.repeat(growth, counts))
    return filled


def _reproportioned(points: Points, counts: Integers, rng: Generator, spread: Floats) -> Points:
    """Moves the inside of each run of points toward one side of its box, which stays."""
    corner, extent = (np.repeat(values, counts) for values in boxes(points, counts))
    inside, push = points - corner, np.repeat(_noise(rng, spread), counts)
    for axis, unit in ((np.real, 1), (np.imag, 1j)):
        bulge = axis(inside) * (1 - axis(inside) / np.maximum(axis(extent), TINY))
        points = points + unit * np.clip(axis(push), -0.8, 0.8) * bulge
    return points


def distorted(glyphs: Glyphs, rng: Generator, strength: float = 1.0) -> Glyphs:
    """Shifts points, strokes, runs of strokes and components, then warps and skews the whole."""
    owners, counts, points = glyphs.owners, glyphs.point_counts, glyphs.points
    mess = strength * rng.uniform(0.5, 1.4, len(counts))
    extent = boxes(points, counts)[1]
    reach = np.maximum(extent.real, extent.imag)
    # The fewer the strokes, the more room each has.
    room = mess * reach * np.clip((9 / glyphs.counts) ** 0.4, 0.75, 1.5)
    shake = np.repeat(room * 0.008 * rng.random(len(counts)), counts)
    points = _restyled(glyphs, rng, mess) + _noise(rng, shake)
    each = mess[owners]
    points = _reshaped(points, glyphs.lengths, rng, 0.019 * room[owners], 0.16 * each, 0.065 * each)
    component = (np.diff(owners, prepend=-1) != 0) | (np.diff(glyphs.components, prepend=-1) != 0)
    first, share = np.flatnonzero(component), np.maximum(rng.uniform(-0.8, 1, len(counts)), 0)
    points = _filled(points, np.add.reduceat(glyphs.lengths, first), owners[first], share)
    for begins, shift in ((component | (rng.random(len(owners)) < 0.25), 0.014), (component, 0.028)):
        first = np.flatnonzero(begins)
        lengths, some = np.add.reduceat(glyphs.lengths, first), each[first]
        points = _reproportioned(points, lengths, rng, 0.27 * some)
        points = _reshaped(
            points, lengths, rng, shift * some * reach[owners[first]], 0.11 * some, 0.035 * some
        )
    for _ in range(2):
        wave, phase = _noise(rng, np.full(len(counts), 3.2)), rng.uniform(0, 2 * np.pi, len(counts))
        angle = ((points * np.repeat(wave, counts)).real + np.repeat(phase, counts)).astype(np.float32)
        points = points + np.sin(angle) * np.repeat(_noise(rng, 0.026 * mess * reach), counts)
    points = _reshaped(points, counts, rng, 0.03 * mess, 0.14 * mess, 0.075 * mess)
    return glyphs._replace(points=points)


def reordered(glyphs: Glyphs, rng: Generator) -> Glyphs:
    """Swaps strokes and components in some groups, and draws some strokes from their other end."""
    owners, groups = glyphs.owners, len(glyphs.counts)
    disorder = rng.choice([0, 0.6, 1.5, 6], groups, p=[0.58, 0.25, 0.12, 0.05])[owners]
    swapped = (rng.random(groups) < 0.06)[owners]
    place = np.arange(len(owners)) + disorder * rng.standard_normal(len(owners))
    glyphs = glyphs.regrouped(np.lexsort((place, -glyphs.components * swapped, owners)), glyphs.counts)
    backwards = rng.random(len(owners)) < rng.choice([0, 0.12], groups, p=[0.8, 0.2])[owners]
    at = np.arange(len(glyphs.points))
    mirrored = np.repeat(2 * starts(glyphs.lengths) + glyphs.lengths - 1, glyphs.lengths) - at
    return glyphs._replace(points=glyphs.points[np.where(np.repeat(backwards, glyphs.lengths), mirrored, at)])


def joined(glyphs: Glyphs, rng: Generator) -> Paths:
    """Keeps the pen down between some strokes, most often near ones, and rounds hasty corners."""
    points, first, groups = glyphs.points, starts(glyphs.lengths), len(glyphs.counts)
    haste = rng.choice([0, 0.2, 0.6, 1.5], groups, p=[0.58, 0.22, 0.13, 0.07])
    chance = haste[glyphs.owners] * 1.4 * np.exp(-1.5 * np.abs(points[first] - points[first - 1]))
    drawn = np.ones(len(points), np.bool_)
    drawn[first] = rng.random(len(first)) < chance
    drawn[first[starts(glyphs.counts)]] = False
    before, after = np.roll(points, 1) - points, np.roll(points, -1) - points
    cut = np.repeat(rng.random(groups) * np.minimum(0.1 + haste / 2, 0.33), glyphs.point_counts)
    cut *= drawn & np.roll(drawn, -1)
    rounded = np.stack([points + cut * before, points + cut * after], 1).ravel()
    return Paths(rounded, np.stack([drawn, np.ones_like(drawn)], 1).ravel(), 2 * glyphs.point_counts)
