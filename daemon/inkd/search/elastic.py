"""The method `elastic`: an edit distance over pieces, whose substitutions warp the pieces' points."""

from collections.abc import Sequence

import numpy as np

from inkd.search.kernel import MAX_COST, Matches
from inkd.search.kernel.binding import Integers, Symbols
from inkd.search.kernel.pieces import PIECE, POINTS, elastic_scan
from inkd.search.piece_search import PieceFinder
from inkd.search.pieces import Pieces

_COST_A_SIZE = 32
_DOT = 0.3
"""The least length of a piece, in sizes, so that a dot is not free to leave out."""
_MOVE_WEIGHT = 0.4


class ElasticFinder(PieceFinder):
    usual_rival = 0.6

    def encode(self, pieces: Pieces) -> Symbols:
        paths, codes = pieces.paths(POINTS), np.empty(len(pieces), PIECE)
        centres, lengths = paths.mean(1), np.maximum(pieces.lengths, _DOT)
        shapes = 256 * (paths - centres[:, None]) / lengths[:, None]
        moves = _MOVE_WEIGHT * _COST_A_SIZE * np.diff(centres, prepend=centres[0])
        for field, values in (
            ("x", shapes.real),
            ("y", shapes.imag),
            ("move", np.c_[moves.real, moves.imag]),
        ):
            codes[field] = values.round().clip(-127, 127)
        codes["length"] = (_COST_A_SIZE * lengths).round().clip(max=MAX_COST)
        codes["edge"] = pieces.edges()
        return codes.view(np.uint8)

    def deletion(self, codes: Symbols) -> int:
        return int(codes.view(PIECE)["length"].sum())

    def scan(
        self, codes: Symbols, charges: Sequence[int], text: Symbols, spans: Integers, limit: int
    ) -> Matches:
        return elastic_scan(codes, charges, text, spans, limit)
