"""From a picture of a page to level ink, without its paper, borders, shadows and rules."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage
from skimage.filters import apply_hysteresis_threshold, threshold_otsu

from inkd.scans.result import Grey, Plane

UNIT = 12
"""The height of small letters, in the pixels of cleaned ink."""
SOLID = 0.35
"""Ink above this is part of a stroke."""
NEIGHBOURS = np.ones((3, 3), bool)

_LONGEST_SIDE = 2400
_MOST_PIXELS = 6e6
_WIDEST_STROKE = 31
_FAINTEST = 0.06
_MOST_SKEW = 30
_RULE_LENGTH = 8 * UNIT

Matrix = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Sheet:
    """Values from 0 (paper) to 1, and the affine map from their x and y to the image as given."""

    values: Plane
    to_image: Matrix

    def scaled(self, factor: float) -> "Sheet":
        factor = min(factor, (_MOST_PIXELS / self.values.size) ** 0.5)
        return _resized(Image.fromarray(self.values), factor, self.to_image)

    def turned(self, degrees: float) -> "Sheet":
        cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        turn = np.array([[cos, -sin], [sin, cos]])
        size = np.array(self.values.shape[::-1])
        new_size = np.ceil(np.abs(turn) @ size).astype(int)
        step = np.column_stack([turn, (size - turn @ new_size) / 2])
        image = Image.fromarray(self.values).transform(
            new_size.tolist(), Image.Transform.AFFINE, step.ravel().tolist(), Image.Resampling.BICUBIC
        )
        return Sheet(np.asarray(image).clip(0, 1), self.to_image @ np.vstack([step, [0, 0, 1]]))

    def in_image(self, x: NDArray[np.number], y: NDArray[np.number]) -> Matrix:
        return np.column_stack([x + 0.5, y + 0.5, np.ones(len(x))]) @ self.to_image.T


def _resized(image: Image.Image, factor: float, to_image: Matrix) -> Sheet:
    width, height = (max(1, round(side * factor)) for side in image.size)
    values = np.asarray(image.resize((width, height), Image.Resampling.BICUBIC), np.float32)
    return Sheet(values.clip(0), to_image @ np.diag([image.width / width, image.height / height, 1]))


def darkness(grey: Grey) -> Sheet:
    """How much of the light on the paper around it each pixel absorbs. What lies off the paper is 0."""
    sheet = _resized(Image.fromarray(grey), min(1, _LONGEST_SIDE / max(grey.shape)), np.eye(2, 3))
    light = ndimage.gaussian_filter(sheet.values, 0.6)
    paper = ndimage.grey_closing(light, _WIDEST_STROKE)
    off_paper = ndimage.maximum_filter(paper <= 0.3 * np.percentile(paper[::4, ::4], 90), 9)
    if off_paper.all():
        return Sheet(np.zeros_like(light), sheet.to_image)
    dark = 1 - light / np.maximum(paper, 1)
    # The closing rides on the peaks of the grain, which is stronger in shadow.
    grain = Image.fromarray(ndimage.percentile_filter(dark[::8, ::8], 40, 9))
    dark -= np.asarray(grain.resize(dark.shape[::-1], Image.Resampling.BILINEAR))
    dark[off_paper] = 0
    return Sheet(dark.clip(0, 1), sheet.to_image)


def inked(dark: Plane) -> Plane:
    """Strokes, with their soft edges, at the same strength whatever the pen."""
    marks = dark[dark > _FAINTEST / 2]
    if len(marks) < 20:
        return np.zeros_like(dark)
    split = max(float(threshold_otsu(marks)), _FAINTEST, 8 * float(np.percentile(dark[::3, ::3], 70)))  # type: ignore[no-untyped-call]
    strokes = apply_hysteresis_threshold(dark, 0.25 * split, 0.9 * split)  # type: ignore[no-untyped-call]
    ink: Plane = ((dark / split - 0.2) / 1.1).clip(0, 1) ** 0.7 * strokes
    return ink


def skew_of(ink: Plane) -> float:
    """The angle, in degrees clockwise, along which the ink falls into the sharpest rows."""
    y, x = np.nonzero(ink > SOLID)
    if not len(x):
        return 0.0
    random = np.random.default_rng(0)
    chosen = random.permutation(len(x))[:40_000]
    points = np.column_stack([x[chosen], y[chosen]]) + random.random((len(chosen), 2))

    def sharpness(degrees: float) -> float:
        across = points @ [-np.sin(np.radians(degrees)), np.cos(np.radians(degrees))]
        rows = np.bincount((across - across.min()).astype(int))
        return float(rows @ rows)

    rough = max(np.arange(-_MOST_SKEW, _MOST_SKEW + 0.1, 0.5), key=sharpness)
    return float(max(rough + np.linspace(-0.4, 0.4, 9), key=sharpness))


def unruled(dark: Plane, length: int = _RULE_LENGTH) -> Plane:
    """Without straight lines, across or down, well over `length` long. Strokes that cross them stay whole."""
    across, down = _rules(dark, length, 3 * length), _rules(dark.T, length, length).T
    rules = 1.3 * (across + down)
    rest = (dark - rules).clip(0) / (1 - rules).clip(0.4)
    for rule, reach in ((across, (9, 1)), (down, (1, 9))):
        bridged = ndimage.grey_closing(ndimage.maximum_filter(rest, 3), reach)
        rest = np.where(rule > _FAINTEST / 2, bridged, rest)
    cleaned: Plane = np.minimum(dark, rest)
    return cleaned


def _rules(dark: Plane, straight: int, length: int) -> Plane:
    # Thickening lets a rule waver, or run a degree or two off the level.
    thick = ndimage.maximum_filter1d(ndimage.uniform_filter1d(dark, 5, axis=1), 3, axis=0)
    rules = ndimage.grey_opening(thick, (1, straight), mode="constant")
    # A joined-up word is as straight as a rule, but not for as long.
    lasting = ndimage.grey_opening(ndimage.maximum_filter(rules, (7, 3)), (1, length), mode="constant")
    return np.asarray(ndimage.maximum_filter1d(np.minimum(rules, 2 * lasting), 9, axis=1))


def letter_height(ink: Plane) -> float:
    """A first guess, from how far up and down the rows of upright strokes resemble themselves."""
    height, width = ink.shape
    edges = np.abs(np.diff(ink, axis=1, prepend=0))
    profiles = np.add.reduceat(edges, np.arange(0, width, max(64, width // 10)), axis=1)
    power = (np.abs(np.fft.rfft(profiles, 2 * height, axis=0)) ** 2).sum(1)
    likeness = np.fft.irfft(power)[:height]
    # Between close lines the likeness never falls to nothing, so measure against its first trough.
    lowest = np.minimum.accumulate(likeness)
    risen = likeness > lowest + 0.03 * likeness[0]
    trough = lowest[np.argmax(risen) if risen.any() else -1]
    return 1.7 * max(2, int(np.argmax(likeness <= (likeness[0] + trough) / 2)))
