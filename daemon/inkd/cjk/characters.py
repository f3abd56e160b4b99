"""Tells which character a group of strokes is, if any. docs/cjk-model-card.md describes the model."""

import zipfile
import zlib
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Literal

import numpy as np

from inkd.cjk.features import Paths, Singles, describe
from inkd.ink import Stroke

Script = Literal["japanese", "chinese"]
Candidates = list[tuple[str, float]]

MODEL = Path(__file__).parent / "models" / "characters.npz"
LAYERS = 3
MOST_CANDIDATES = 10
BATCH = 64


def _checksum(path: Path) -> int:
    with zipfile.ZipFile(path) as archive:
        return zlib.crc32(b"".join(member.CRC.to_bytes(4) for member in archive.infolist()))


VERSION = _checksum(MODEL)


class Classifier:
    """A perceptron with an output for each character, and a last one for all other ink."""

    def __init__(self, path: Path) -> None:
        with np.load(path) as stored:
            self._characters = "".join(map(chr, stored["characters"]))
            self._foreign = {script: np.flatnonzero(~stored[script]) for script in ("japanese", "chinese")}
            self._layers = [
                (stored[f"weights{i}"] * stored[f"scales{i}"], stored[f"biases{i}"]) for i in range(LAYERS)
            ]

    def classify(
        self, groups: Sequence[Sequence[Stroke]], script: Script | None = None, size: float | None = None
    ) -> list[Candidates]:
        found: list[Candidates] = [[] for _ in groups]
        inked = [i for i, group in enumerate(groups) if group]
        for start in range(0, len(inked), BATCH):
            batch = inked[start : start + BATCH]
            features = describe(Paths.of([groups[i] for i in batch]), np.full(len(batch), size or 0.0))
            for i, row in zip(batch, self._log_probs(features, script)[:, :-1], strict=True):
                best = np.argpartition(row, -MOST_CANDIDATES)[-MOST_CANDIDATES:]
                found[i] = [(self._characters[c], float(row[c])) for c in best[np.argsort(-row[best])]]
        return found

    def _log_probs(self, values: Singles, script: Script | None) -> Singles:
        for i, (weights, biases) in enumerate(self._layers):
            values = values @ weights + biases
            if i == 0:  # The second layer only narrows the third, which holds most of the weights.
                values = np.maximum(values, 0)
        if script:
            values[:, self._foreign[script]] = -np.inf
        values -= values.max(1, keepdims=True)
        values -= np.log(np.exp(np.maximum(values, -60)).sum(1, keepdims=True))
        return values


def classify(
    groups: Sequence[Sequence[Stroke]], script: Script | None = None, size: float | None = None
) -> list[Candidates]:
    """The likeliest characters for each group of upright strokes, best first, with log probabilities.

    Little probability is left for them if the group is no whole character. `size` is the longer side of
    a usual kanji of the line, in millimetres.
    """
    return _shipped().classify(groups, script, size) if groups else []


def knows(character: str) -> bool:
    return len(character) == 1 and character in _repertoire()


@cache
def _repertoire() -> str:
    with np.load(MODEL) as stored:
        return "".join(map(chr, stored["characters"]))


@cache
def _shipped() -> Classifier:
    return Classifier(MODEL)
