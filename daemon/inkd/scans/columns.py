"""What search compares: the directions of the strokes in each column of a line, quantised."""

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from inkd.scans.cleaning import UNIT
from inkd.scans.result import COLUMNS_PER_UNIT, Plane
from inkd.scans.strips import MIDDLE, ROWS, Strip
from inkd.search.kernel.costs import CODES

_DIRECTIONS = 8
_BANDS = np.array([-1.9, -1.05, -0.4, 0.05, 0.5, 1.3]) * UNIT + MIDDLE
_BAND_SPREAD = np.array([0.5, 0.38, 0.25, 0.25, 0.27, 0.5]) * UNIT
_POOLING = np.exp(-0.5 * ((np.arange(ROWS) - _BANDS[:, None]) / _BAND_SPREAD[:, None]) ** 2)
_STAGES = 6
FEATURES = _DIRECTIONS * len(_BANDS)


def positions(strip: Strip) -> NDArray[np.float64]:
    return np.arange(0, strip.ink.shape[1] - 1, UNIT / COLUMNS_PER_UNIT, dtype=np.float64)


def describe(strip: Strip) -> Plane:
    """A row for each column: of length nearly 1 where there is ink, and 0 where there is none."""
    down, across = np.gradient(ndimage.gaussian_filter(strip.ink, 1.0))
    turn = np.arctan2(down, across) * (_DIRECTIONS / (2 * np.pi))
    away = (turn - np.arange(_DIRECTIONS, dtype=np.float32)[:, None, None]) % _DIRECTIONS
    votes = np.hypot(down, across) * (1 - np.minimum(away, _DIRECTIONS - away)).clip(0)
    pooled = ndimage.gaussian_filter1d((_POOLING @ votes).reshape(FEATURES, -1), 2.0)
    features = pooled[:, positions(strip).round().astype(int)].T ** 0.6
    length = np.sqrt((features**2).sum(1, keepdims=True) + 1.0)
    return np.asarray(features / length, np.float32)


def gap_widths(strip: Strip) -> NDArray[np.uint8]:
    widths = np.zeros(strip.ink.shape[1])
    for start, stop in strip.blanks():
        widths[start:stop] = (stop - start) * COLUMNS_PER_UNIT / UNIT
    at = positions(strip).round().astype(int)
    return np.asarray(np.ceil(ndimage.maximum_filter1d(widths, 3)[at]).clip(0, 15), np.uint8)


def quantise(features: Plane) -> tuple[NDArray[np.uint8], NDArray[np.float16]]:
    """Codes and codebooks by k-means, each stage on what the ones before it left over."""
    codes = np.zeros((_STAGES, len(features)), np.uint8)
    codebooks = np.zeros((_STAGES, CODES, FEATURES), np.float16)
    if not len(features):
        return codes, codebooks
    random = np.random.default_rng(0)
    rest = features.copy()
    for stage in range(_STAGES):
        distinct = np.unique(rest, axis=0)
        centres = distinct[np.resize(random.permutation(len(distinct)), CODES)]
        for _ in range(10):
            nearest = ((centres**2).sum(1) - 2 * rest @ centres.T).argmin(1)
            members = (nearest == np.arange(CODES)[:, None]).astype(np.float32)
            centres = members @ rest / members.sum(1, keepdims=True).clip(1)
        # Coarse values compress to a third, and the next stage makes up for them.
        codes[stage], codebooks[stage] = nearest, np.round(centres * 128) / 128
        rest -= codebooks[stage, nearest]
    return codes, codebooks
