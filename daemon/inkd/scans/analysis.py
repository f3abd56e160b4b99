"""From a page's image to its lines, its words and what search needs. Runs in a worker."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from inkd.ink import Box
from inkd.scans import columns
from inkd.scans.cleaning import (
    NEIGHBOURS,
    SOLID,
    UNIT,
    Sheet,
    darkness,
    inked,
    letter_height,
    skew_of,
    unruled,
)
from inkd.scans.lines import core_height, find_courses, owners, profile
from inkd.scans.result import VERSION, Analysis, Grey, Plane
from inkd.scans.strips import MIDDLE, ROWS, Strip, is_writing, slant_of, word_space

__all__ = ["VERSION", "Analysis", "analyse", "cut"]


def analyse(grey: Grey) -> Analysis:
    """A page without writing has no lines."""
    sheet, strips = _find_strips(grey)
    space = word_space(strips) if strips else 0
    written = [(strip, words) for strip in strips if (words := strip.words(space))]
    strips = [strip for strip, _ in written]
    size = grey.shape[::-1]
    boxes, centres = [], [np.zeros((0, 2))]
    for number, (strip, words) in enumerate(written):
        for pixels in words:
            points = sheet.in_image(*strip.on_sheet(*pixels))
            margin = 0.25 * UNIT * np.hypot(*sheet.to_image[0, :2])
            corners = np.array([points.min(0) - margin, points.max(0) + margin]).clip(0, size)
            boxes.append([number, *corners.round().ravel()])
        along = columns.positions(strip)
        centres.append(sheet.in_image(*strip.on_sheet(np.full_like(along, MIDDLE), along)))
    ends = np.cumsum([len(line) for line in centres])
    features = np.vstack([np.zeros((0, columns.FEATURES), np.float32), *map(columns.describe, strips)])
    codes, codebooks = columns.quantise(features)
    return Analysis(
        words=np.array(boxes, np.int64).reshape(-1, 5),
        spans=np.column_stack([ends[:-1], ends[1:]]),
        centres=np.vstack(centres).round().astype(np.int32),
        gaps=np.concatenate([np.zeros(0, np.uint8), *map(columns.gap_widths, strips)]),
        codes=codes,
        codebooks=codebooks,
        up=(sheet.to_image[:, :2] @ [strips[0].slant if strips else 0, -1] * UNIT).astype(np.float32),
        size=np.array(size),
    )


def cut(grey: Grey, boxes: Sequence[Box]) -> list[Plane]:
    """The upright ink (0 to 1) of each word or line, without its neighbours'. Pass a page's boxes together.

    Each has `ROWS` rows, with small letters `UNIT` high about the row `MIDDLE`. A box without ink is blank.
    """
    sheet, strips = _find_strips(grey)
    inks = []
    for strip in strips:
        labels, _ = ndimage.label(strip.ink > 0.1, NEIGHBOURS)
        rows, along = np.nonzero(labels)
        if len(rows):
            x, y = sheet.in_image(*strip.on_sheet(rows, along)).T.copy()
            inks.append(
                (Box(x.min(), y.min(), x.max(), y.max()), strip, rows, along, labels[rows, along], x, y)
            )
    images = []
    for x0, y0, x1, y1 in boxes:
        image, most = np.zeros((ROWS, UNIT), np.float32), 0
        for bounds, strip, rows, along, stroke, x, y in inks:
            if not bounds.touches(Box(x0, y0, x1, y1)):
                continue
            inside = (x0 <= x) & (x <= x1) & (y0 <= y) & (y <= y1)
            if (core := np.count_nonzero(inside & (np.abs(rows - MIDDLE) < UNIT / 2))) <= most:
                continue
            within = np.bincount(stroke, inside)
            share = (within / np.bincount(stroke).clip(1))[stroke]
            kept = (share > 0.85) | (inside & ((share > 0.4) | (within[stroke] > UNIT**2)))
            if kept.any():
                image, most = np.zeros((ROWS, np.ptp(along[kept]) + 1), np.float32), int(core)
                image[rows[kept], along[kept] - along[kept].min()] = strip.ink[rows[kept], along[kept]]
        images.append(image)
    return images


def _find_strips(grey: Grey) -> tuple[Sheet, list[Strip]]:
    if grey.ndim != 2 or grey.dtype != np.uint8 or not grey.size:
        raise ValueError(f"a page must be a plane of uint8, not {grey.dtype} of the shape {grey.shape}")
    dark = darkness(grey)
    dark = dark.turned(skew_of(inked(dark.values)))
    unit = letter_height(inked(unruled(dark.values, max(60, max(dark.values.shape) // 12))))
    # Lines are found at a guessed scale, and then tell the true one.
    for _ in range(3):
        sheet = dark.scaled(UNIT / unit)
        ink = inked(unruled(sheet.values))
        courses = find_courses(ink)
        if not courses:
            return sheet, []
        error = core_height(profile(ink, courses)) / UNIT
        if abs(error - 1) < 0.03:
            break
        unit *= error
    owned = ndimage.value_indices(owners(ink, courses), ignore_value=-1)
    lines = [(y, x, courses[number]) for number, (y, x) in owned.items()]
    solid = [(y[on], x[on], course) for y, x, course in lines if (on := ink[y, x] > SOLID).any()]
    slant = slant_of(solid)
    strips = [Strip.of(ink, *line, slant) for line in lines]
    return sheet, strips if strips and is_writing(strips) else []
