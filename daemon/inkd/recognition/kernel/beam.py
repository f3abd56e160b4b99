"""The language model and the beam search, which native/include/beam.h describes."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd._native import ffi, lib
from inkd.recognition.alphabet import ALPHABET, SPACE

COST_STEPS: int = lib.INKD_COST_STEPS
Tables = Mapping[str, NDArray[np.integer]]


class Beam(NamedTuple):
    width: int
    weight: float
    bonus: float
    most_cost: float


class Language:
    def __init__(self, tables: Tables) -> None:
        """The tables give each context's numbers of `children` and `arcs`, which take less room in a file."""
        arrays = dict(tables)
        for name, counts in ("first_child", arrays.pop("children")), ("first_arc", arrays.pop("arcs")):
            arrays[name] = np.zeros(len(counts) + 1, np.uint32)
            np.cumsum(counts, dtype=np.uint32, out=arrays[name][1:])
        arrays["first_child"] += 1
        self._buffers = {name: ffi.from_buffer(f"{array.dtype}_t[]", array) for name, array in arrays.items()}
        fields = {**self._buffers, "symbols": len(ALPHABET), "space": SPACE}
        self._native = ffi.new("struct inkd_language *", fields)

    def costs(self, text: str) -> NDArray[np.float32]:
        """What each character of a line costs, in nats."""
        costs = np.empty(len(text), np.float32)
        symbols = bytes(map(ALPHABET.index, text))
        lib.inkd_language_costs(self._native, symbols, len(text), ffi.from_buffer("float[]", costs))
        return costs

    def search(
        self, log_probs: NDArray[np.float32], beam: Beam, most: int
    ) -> tuple[NDArray[np.uint8], NDArray[np.float32]]:
        """The best texts, as rows with a symbol or the blank for each frame, and their scores."""
        if log_probs.shape[1:] != (len(ALPHABET),):
            raise ValueError(
                f"the frames have the shape {log_probs.shape}; rows of {len(ALPHABET)} are needed"
            )
        if beam.width < 1:
            raise ValueError(f"the beam's width is {beam.width}; it must be 1 or more")
        texts, scores = np.zeros((most, len(log_probs)), np.uint8), np.empty(most, np.float32)
        count = lib.inkd_beam_search(
            self._native,
            ffi.new("struct inkd_beam *", beam),
            ffi.from_buffer("float[]", np.ascontiguousarray(log_probs, np.float32)),
            len(log_probs),
            most,
            ffi.from_buffer("uint8_t[]", texts),
            ffi.from_buffer("float[]", scores),
        )
        if count < 0:
            raise MemoryError("the beam search ran out of memory")
        return texts[:count], scores[:count]
