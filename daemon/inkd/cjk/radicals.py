"""The radicals in a written or typed character. docs/radicals.md describes the method.

A code stands for one radical in one 3 x 3 layout. A character is its strongest codes, each with a weight:
the root of its share of the character. The weights make a unit vector, so two characters have a cosine.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from inkd.cjk.features import Paths, Singles, describe
from inkd.ink import Stroke

Coded = NDArray[np.uint16]
"""A row for each character; each cell is a code and, in its low bits, a weight. Zeros match nothing."""

MODEL = Path(__file__).with_name("radicals.npz")
SLOTS = 8
LAYERS = 3

_WEIGHT_BITS = 4
_FULL = 2**_WEIGHT_BITS - 1
_BATCH = 64
# What a radical counts for in a quite different place, and at most in a similar one.
_ELSEWHERE, _NEARBY = 0.2, 0.6
_CONTAINS = 0.95
# Radicals that are no characters by themselves, as input methods give them, and KanjiVG's names for them.
_BOUND = {form: form for form in "氵冫亻彳扌忄礻衤艹宀冖广疒辶廴刂灬"} | {
    "阝": "⻖⻏",
    "犭": "⺨",
    "⺮": "竹",
}


def coded(shares: Singles) -> Coded:
    """From every code's share of each character."""
    codes = np.argpartition(-shares, SLOTS, axis=1)[:, :SLOTS]
    kept = np.take_along_axis(shares, codes, 1)
    weights = np.rint(_FULL * np.sqrt(kept / kept.sum(1, keepdims=True))).astype(np.int64)
    return np.asarray(codes << _WEIGHT_BITS | weights, np.uint16)


def layout_similarity(profile: Singles, others: Singles) -> Singles:
    """Lopresti's correlation less distance, as a part of the profile's own; negative values count as 0."""
    similarity: Singles = (others @ profile - ((others - profile) ** 2).sum(1)) / (profile @ profile)
    return similarity.clip(0, 1)


class Radicals:
    def __init__(self, path: Path) -> None:
        with np.load(path) as stored:
            self.names: NDArray[np.str_] = stored["names"]
            self._profiles, self._usual_shares = stored["profiles"], stored["usual_shares"]
            self._characters = "".join(map(chr, stored["characters"]))
            self._decompositions: Coded = stored["decompositions"]
            self._layers = [
                [stored[f"{part}{n}"] for part in ("weights", "scales", "biases")] for n in range(LAYERS)
            ]

    def shares(self, features: Singles) -> Singles:
        """Of each character, for every code."""
        values = features
        for n, (weights, scales, biases) in enumerate(self._layers):
            values = (np.maximum(values, 0) if n else values) @ weights * scales + biases
        odds = np.exp(np.maximum(values - values.max(1, keepdims=True), -60))
        shares: Singles = odds / odds.sum(1, keepdims=True)
        return shares

    def extract(self, characters: Sequence[Sequence[Stroke]]) -> Coded:
        """From upright ink. A character without strokes has no radicals."""
        rows = np.zeros((len(characters), SLOTS), np.uint16)
        inked = [n for n, strokes in enumerate(characters) if strokes]
        for start in range(0, len(inked), _BATCH):
            batch = inked[start : start + _BATCH]
            features = describe(Paths.of([characters[n] for n in batch]), np.zeros(len(batch)))
            rows[batch] = coded(self.shares(features))
        return rows

    def decompose(self, character: str) -> Coded | None:
        at = -1 if character in _BOUND else self._characters.find(character)
        return None if at < 0 else self._decompositions[at]

    def parts(self, row: Coded) -> list[tuple[int, float]]:
        """A character's codes with their weights, the strongest first."""
        parts = [(cell >> _WEIGHT_BITS, (cell & _FULL) / _FULL) for cell in row.tolist() if cell & _FULL]
        return sorted(parts, key=lambda part: -part[1])

    def likeness(self, row: Coded, layouts: bool = True) -> Singles:
        """A table: summed over another character's cells, it says how like this one that is."""
        by_code = np.zeros(len(self.names), np.float32)
        for code, weight in self.parts(row):
            same = np.flatnonzero(self.names == self.names[code])
            nearness = layout_similarity(self._profiles[code], self._profiles[same])
            worth = np.where(same == code, 1, _ELSEWHERE + (_NEARBY - _ELSEWHERE) * nearness)
            by_code[same] = np.maximum(by_code[same], weight * worth if layouts else weight)
        return _by_cell(by_code)

    def presence(self, radical: str) -> Singles | None:
        """Likewise for a radical that is no character by itself, such as 氵: whether another has it."""
        same = np.isin(self.names, [*_BOUND.get(radical, radical)])
        return _by_cell(_CONTAINS * same / np.sqrt(self._usual_shares)) if same.any() else None


def _by_cell(by_code: Singles) -> Singles:
    return np.outer(by_code, np.linspace(0, 1, _FULL + 1)).astype(np.float32).ravel()


@cache
def shipped() -> Radicals:
    return Radicals(MODEL)
