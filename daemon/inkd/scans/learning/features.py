"""The thesis's six features. Each turns a strip of writing into frames: one vector for every few columns."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from PIL import Image
from scipy import fft, ndimage

from inkd.scans.result import Grey, Plane

HEIGHT = 48
STEP = 3
"""Columns a frame."""
COMBINED = "all six"
_BANDS = 6
_SLICES = 8
_SHEAR = float(np.tan(np.radians(9)))
VARIANTS = 4


def as_strip(image: Grey, stretch: float) -> Plane:
    """The image at the working height, `stretch` times as wide, in a whole number of frames."""
    width = STEP * max(2, round(image.shape[1] * stretch / STEP))
    resized = Image.fromarray(image).resize((width, HEIGHT), Image.Resampling.BILINEAR)
    return np.asarray(resized, np.float32) / np.float32(255)


def variant(strip: Plane, number: int) -> Plane:
    """The thesis's synthetic samples: sheared by 9 degrees either way, along either axis."""
    height, width = strip.shape
    shear = _SHEAR * (-1) ** number
    # The ends of a long word would leave the strip, so they move no further than those of a square one.
    tilt = shear * min(1, height / width)
    across = (1, shear, -shear * height / 2, 0, 1, 0)
    upward = (1, 0, 0, tilt, 1, -tilt * width / 2)
    sheared = Image.fromarray(strip).transform(
        (width, height), Image.Transform.AFFINE, across if number < 2 else upward, Image.Resampling.BILINEAR
    )
    return np.asarray(sheared)


@cache
def _tents(cells: int, length: int) -> Plane:
    """Weights that average `length` places into overlapping cells, so that a small shift changes little."""
    centres = (np.arange(cells)[:, None] + 0.5) * length / cells
    weights = np.maximum(1 - np.abs(np.arange(length) + 0.5 - centres) / max(length / cells, 1), 0)
    return np.asarray(weights / weights.sum(1, keepdims=True), np.float32)


def _framed(columns: Plane) -> Plane:
    smooth = ndimage.uniform_filter1d(columns.reshape(-1, columns.shape[-1]), STEP + 2, mode="constant")
    return np.asarray(smooth[:, STEP // 2 :: STEP].T)


def _cells(planes: Plane, bands: int = _BANDS) -> Plane:
    return np.sqrt(np.maximum(_framed(_tents(bands, HEIGHT) @ planes), 0))


def _bitmaps(strip: Plane) -> Plane:
    return _cells(strip, 2 * _BANDS)


def _marti_bunke(strip: Plane) -> Plane:
    ink = strip > 0.3
    y = np.linspace(-1, 1, HEIGHT, dtype=np.float32)
    count = ink.sum(0)
    first, last = ink.argmax(0), HEIGHT - 1 - ink[::-1].argmax(0)
    upper, lower = y[first] * (count > 0), y[last] * (count > 0)
    mass = strip.sum(0) + 0.5
    columns = [
        3 * strip.mean(0),
        y @ strip / mass,
        y**2 @ strip / mass,
        upper,
        lower,
        2 * np.gradient(upper),
        2 * np.gradient(lower),
        (ink[1:] & ~ink[:-1]).sum(0) / 3,
        count / (last - first + 1) / 2,
    ]
    return _framed(np.array(columns, np.float32))


def _windows(strip: Plane) -> Plane:
    """For each frame, the three frames' width of the strip around it."""
    padded = np.pad(strip, ((0, 0), (STEP, STEP)))
    return sliding_window_view(padded, 3 * STEP, axis=1)[:, ::STEP].swapaxes(0, 1)


def _moments(strip: Plane) -> Plane:
    """The mass, centre and second central moments of four cells. Hu's invariants would hide direction."""
    cells = _windows(strip).reshape(-1, 4, HEIGHT // 4 * 3 * STEP)
    y, x = np.mgrid[-1 : 1 : HEIGHT // 4 * 1j, -1 : 1 : 3 * STEP * 1j].reshape(2, -1).astype(np.float32)
    mass = cells.sum(2)
    mx, my, xx, xy, yy = np.moveaxis(cells @ np.array([x, y, x * x, x * y, y * y]).T, 2, 0) / (mass + 2)
    return np.hstack([np.sqrt(mass / len(x)), mx / 2, my / 2, xx - mx * mx, xy - mx * my, yy - my * my])


def _hog(strip: Plane) -> Plane:
    dy, dx = np.gradient(ndimage.gaussian_filter(strip, 0.7, mode="constant"))
    turn = np.arctan2(dy, dx) * np.float32(4 / np.pi)
    away = np.abs(turn - np.arange(-4, 4, dtype=np.float32)[:, None, None])
    return _cells(np.maximum(np.abs(away - 4) - 3, 0) * np.sqrt(dx * dx + dy * dy))


@cache
def _gabor_bank(width: int) -> Plane:
    """Frequency responses at two wavelengths and four orientations."""
    v, u = fft.fftfreq(HEIGHT)[:, None], fft.fftfreq(width)
    bank = [
        np.exp(-((u * wavelength - np.cos(angle)) ** 2 + (v * wavelength - np.sin(angle)) ** 2) / 0.25)
        for wavelength in (5, 10)
        for angle in np.arange(4) * np.pi / 4
    ]
    return np.array(bank, np.float32)


def _gabor(strip: Plane) -> Plane:
    width = 32 * ((strip.shape[1] + 40) // 32)
    responses = fft.ifft2(fft.fft2(strip, (HEIGHT, width)) * _gabor_bank(width), overwrite_x=True)
    return _cells(np.abs(responses[..., : strip.shape[1]]), 5)


def _dct(strip: Plane) -> Plane:
    lowest = fft.dctn(_windows(strip), axes=(1, 2), norm="ortho")[:, :12, :2]
    return np.asarray(lowest.reshape(len(lowest), -1))


# The weights even out the features' ranges, and favour those that do best alone.
_EXTRACTORS: dict[str, tuple[Callable[[Plane], Plane], float]] = {
    "undersampled bitmaps": (_bitmaps, 0.7),
    "Marti and Bunke": (_marti_bunke, 0.7),
    "moments": (_moments, 0.7),
    "HoG": (_hog, 3.0),
    "Gabor": (_gabor, 2.0),
    "DCT": (_dct, 0.1),
}
SINGLE = tuple(_EXTRACTORS)


def frames(strip: Plane) -> Plane:
    """All six features side by side."""
    return np.hstack([weight * extract(strip) for extract, weight in _EXTRACTORS.values()])


@cache
def channels(features: str) -> slice:
    """Where a feature lies in a frame."""
    if features == COMBINED:
        return slice(None)
    blank = np.zeros((HEIGHT, 2 * STEP), np.float32)
    edges = np.cumsum([0, *(extract(blank).shape[1] for extract, _ in _EXTRACTORS.values())])
    return slice(*edges[SINGLE.index(features) :][:2])


def pooled(sequence: Plane) -> Plane:
    """A word's frames in a fixed number of slices, for the classifiers that take one vector."""
    return _tents(_SLICES, len(sequence)) @ sequence
