"""What is kept of an analysed scan. It needs only numpy, so the daemon can hold and search it."""

import io
import zipfile
import zlib
from dataclasses import dataclass, fields
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Box, union

VERSION = 1
"""Raised whenever stored analyses must be made again."""
COLUMNS_PER_UNIT = 3.5
"""The unit is the height of the page's small letters."""

Grey = NDArray[np.uint8]
Plane = NDArray[np.float32]
Indices = NDArray[np.int64]


class Line(NamedTuple):
    box: Box
    words: list[Box]


@dataclass(frozen=True, eq=False)
class Analysis:
    """A page's words, and its lines as one run of columns. Positions are pixels of the image as given."""

    words: Indices
    """Rows of line number and box, in reading order."""
    spans: Indices
    """Each line's first column, and the one after its last."""
    centres: NDArray[np.int32]
    """Where each column crosses the middle of its line."""
    gaps: NDArray[np.uint8]
    """For each column, the width in columns of the blank that it lies in."""
    codes: NDArray[np.uint8]
    """A column's features are the sum of `codebooks[stage, codes[stage, column]]` over the stages."""
    codebooks: NDArray[np.float16]
    up: Plane
    """One unit along an upright stroke, as x and y."""
    size: Indices
    """The image's width and height."""

    @cached_property
    def lines(self) -> list[Line]:
        rows: dict[int, list[Box]] = {}
        for line, *box in self.words.tolist():
            rows.setdefault(line, []).append(Box(*box))
        return [Line(union(words), words) for words in rows.values()]

    def features(self, columns: Indices) -> Plane:
        stages = zip(self.codebooks.astype(np.float32), self.codes, strict=True)
        return np.asarray(sum(codebook[codes[columns]] for codebook, codes in stages))

    def to_bytes(self) -> bytes:
        file = io.BytesIO()
        arrays = {field.name: getattr(self, field.name) for field in fields(self)}
        arrays["centres"] = np.diff(self.centres, axis=0, prepend=np.int32(0))
        np.savez_compressed(file, version=VERSION, **arrays)
        return file.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> "Analysis":
        """Raises ValueError if the data is damaged or of another version."""
        try:
            with np.load(io.BytesIO(data), allow_pickle=False) as file:
                arrays = dict(file)
            if (version := arrays.pop("version")) != VERSION:
                raise ValueError(f"its version is {version}, not {VERSION}")
            arrays["centres"] = arrays["centres"].cumsum(0, dtype=np.int32)
            return cls(**arrays)
        except (ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error) as error:
            raise ValueError(f"the scan's analysis cannot be read: {error}") from error
