"""The files of labelled ink that the lab trains and measures on: gzipped JSON Lines."""

import gzip
import json
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from inkd.layout.traces import Points


def lines_of(path: Path, every: int = 1) -> Iterator[str]:
    with gzip.open(path, "rt", encoding="utf-8") as lines:
        yield from islice(lines, 0, None, every)


def records(path: Path, every: int = 1) -> Iterator[dict[str, Any]]:
    return map(json.loads, lines_of(path, every))


def ink_of(record: dict[str, Any]) -> list[Points]:
    """Each stroke as x + iy."""
    return [np.array(stroke["x"]) + 1j * np.array(stroke["y"]) for stroke in record["strokes"]]
