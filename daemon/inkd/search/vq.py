"""The method `vq`: an edit distance, with splits and merges, over 64 types of pieces."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from inkd.ink import Floats
from inkd.search import rubine
from inkd.search.finder import Pages
from inkd.search.kernel import EDGE_SHIFT, Matches
from inkd.search.kernel.binding import Integers, Symbols
from inkd.search.kernel.pieces import TYPES, TypeCosts, vq_scan
from inkd.search.piece_search import PieceFinder
from inkd.search.pieces import Paths, Pieces

CODEBOOK = Path(__file__).with_name("stroke_types.npz")
_DELETE, _INSERT, _SUBSTITUTE, _MERGE, _SPLIT = 1.1, 0.45, 1, 2.2, 1.1
"""The weights of Lopresti's table 1."""
_COST_A_DEVIATION = 32
_DEVIATIONS_A_SIZE, _DEVIATIONS_A_DOT = 2.5, 4
"""A type's length on the scale of Mahalanobis distance, which the paper leaves open."""


class Codebook(NamedTuple):
    whitening: Floats
    """Takes features to where Mahalanobis distance is Euclidean."""
    centres: Floats
    lengths: Floats
    joined: Integers
    """The type that two average pieces make, written one after the other."""

    def types(self, paths: Paths) -> Integers:
        return nearest(rubine.features(paths) @ self.whitening, self.centres)

    def costs(self) -> TypeCosts:
        distances = np.linalg.norm(self.centres[:, None] - self.centres, axis=2)
        lengths = _DEVIATIONS_A_DOT + _DEVIATIONS_A_SIZE * self.lengths
        tables = (
            _DELETE * lengths,
            _INSERT * lengths,
            _SUBSTITUTE * distances,
            _SPLIT * distances,
            _MERGE * lengths[:, None] + _SUBSTITUTE * distances,
        )
        deletion, insertion, substitute, split, merge = (
            (_COST_A_DEVIATION * table).round().astype(np.int64) for table in tables
        )
        return TypeCosts(deletion, insertion, substitute, split, merge, self.joined)


def nearest(vectors: Floats, centres: Floats) -> Integers:
    return np.asarray((np.square(centres).sum(1) - 2 * vectors @ centres.T).argmin(1))


class VqFinder(PieceFinder):
    usual_rival = 0.44

    def __init__(self, pages: Pages) -> None:
        super().__init__(pages)
        with np.load(CODEBOOK) as arrays:
            self._codebook = Codebook(**arrays)
        self._costs = self._codebook.costs()

    def encode(self, pieces: Pieces) -> Symbols:
        types = self._codebook.types(pieces.paths(rubine.POINTS))
        return (types | pieces.edges() << EDGE_SHIFT).astype(np.uint8)

    def deletion(self, codes: Symbols) -> int:
        return int(self._costs.deletion[codes % TYPES].sum())

    def scan(
        self, codes: Symbols, charges: Sequence[int], text: Symbols, spans: Integers, limit: int
    ) -> Matches:
        return vq_scan(self._costs, codes, charges, text, spans, limit)
