"""edlib scanning a library's Freeman codes, as Mahmood's search would."""

import time
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

import edlib
import numpy as np

from inkd.ink import Stroke
from inkd.search.freeman import GAP, SQUARE, freeman_codes
from inkd.search.kernel.binding import Symbols
from inkd.search.methods import METHODS
from inkd.store import Store

_CHECKED_EVERY = 500


def cached_codes(folder: Path, size: int, cache: Path) -> Path:
    """A file with a line of codes for each page. Libraries begin with the same pages, and so share it."""
    cache.touch()
    with closing(Store(folder)) as store, cache.open("r+b") as lines:
        done = 0
        while (line := lines.readline()).endswith(b"\n"):
            done += 1
        lines.seek(lines.tell() - len(line))
        for page in range(done + 1, size + 1):
            strokes = store.strokes(page)
            codes = _page_codes(strokes)
            if page % _CHECKED_EVERY == 1:
                assert np.array_equal(codes, freeman_codes(strokes, SQUARE)), page
            lines.write(codes.tobytes() + b"\n")
    return cache


def edlib_seconds(query: Sequence[Stroke], cache: Path, size: int) -> float:
    """Processor time to find each page's best cost within the default threshold. Reading is not counted."""
    codes = freeman_codes(query, SQUARE).tobytes()
    most_edits, seconds = int((1 - METHODS["square"].threshold) * len(codes)), 0.0
    with cache.open("rb") as lines:
        for _ in range(size):
            page = lines.readline()[:-1]
            start = time.thread_time()
            edlib.align(codes, page, mode="HW", k=most_edits)
            seconds += time.thread_time() - start
    return seconds


def _page_codes(strokes: Sequence[Stroke]) -> Symbols:
    """`freeman_codes`, but faster: the page is coded as one stroke, and the moves in the air are cut out."""
    whole = Stroke.of(np.concatenate([s.x for s in strokes]), np.concatenate([s.y for s in strokes]))
    nodes = SQUARE.sampled(whole)
    reached = np.cumsum([0, *abs(np.diff(nodes, axis=0)).max(axis=1).tolist()])
    stops = np.cumsum(list(map(len, strokes)))
    codes, gap = SQUARE.codes(whole)[1:], np.array([GAP], np.uint8)
    spans = zip(reached[[0, *stops[:-1]]].tolist(), reached[stops - 1].tolist(), strict=True)
    return np.concatenate([part for start, stop in spans for part in (gap, codes[start:stop])])[1:]
