"""Simulated lines of Japanese handwriting, for experiments and tests."""

import numpy as np

from inkd.cjk.features import starts
from inkd.ink import Stroke
from lab.cjk.distortion import Glyphs, distorted, joined, reordered
from lab.cjk.templates import PUNCTUATION, kanjivg, punctuation

STEP = 0.15


def write(text: str, seed: int, vertical: bool = False, size: float = 8.0) -> list[list[Stroke]]:
    """Each character's strokes. The line begins near (20, 20), and `size` is in millimetres."""
    known = {t.character: t for t in (*kanjivg(text), *map(punctuation, PUNCTUATION))}
    if missing := set(text) - set(known):
        raise ValueError(f"KanjiVG has no strokes for {''.join(sorted(missing))}")
    rng = np.random.default_rng(seed)
    glyphs = reordered(distorted(Glyphs.of([known[character] for character in text]), rng, 0.7), rng)
    places = np.cumsum(rng.uniform(1.15, 1.35, len(text))) - 1.25
    paths = joined(glyphs.moved(places.astype(np.complex128) * (1j if vertical else 1)), rng)
    written = []
    for first, count in zip(starts(paths.counts), paths.counts, strict=True):
        points, drawn = (
            paths.points[first : first + count] * size + 20 + 20j,
            paths.drawn[first : first + count],
        )
        strokes = []
        for corners in np.split(points, np.flatnonzero(~drawn)[1:]):
            way = np.cumsum(np.abs(np.diff(corners, prepend=corners[0])))
            dense = np.interp(np.linspace(0, way[-1], 2 + int(way[-1] / STEP)), way, corners)
            strokes.append(Stroke.of(dense.real, dense.imag))
        written.append(strokes)
    return written
