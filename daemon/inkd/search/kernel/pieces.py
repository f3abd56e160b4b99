"""Edit distance over pieces of strokes. native/include/pieces.h says which matches count as hits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from inkd._native import ffi, lib
from inkd.search.kernel.binding import Integers, Symbols, symbol_buffer
from inkd.search.kernel.scan import Matches, search_spans

MAX_PIECES: int = lib.INKD_MAX_PIECES
POINTS: int = lib.INKD_PIECE_POINTS
TYPES: int = lib.INKD_CODES
PIECE = np.dtype(
    [("x", "i1", POINTS), ("y", "i1", POINTS), ("move", "i1", 2), ("length", "<u2"), ("edge", "u1")]
)


@dataclass(frozen=True, eq=False)
class TypeCosts:
    deletion: Integers
    insertion: Integers
    substitute: Integers
    split: Integers
    merge: Integers
    joined: Integers

    @cached_property
    def native(self) -> object:
        tables = {field.name: getattr(self, field.name).tolist() for field in fields(self)}
        return ffi.new("struct inkd_type_costs *", tables)


def elastic_scan(
    query: Symbols, edge_charges: Sequence[int], text: Symbols, spans: ArrayLike, limit: int
) -> Matches:
    """The query and the text are the bytes of arrays of `PIECE`. Spans count bytes, and hits count pieces."""
    return _scan(lib.inkd_elastic_search, query, PIECE.itemsize, edge_charges, text, spans, limit)


def vq_scan(
    costs: TypeCosts, query: Symbols, edge_charges: Sequence[int], text: Symbols, spans: ArrayLike, limit: int
) -> Matches:
    return _scan(partial(lib.inkd_vq_search, costs.native), query, 1, edge_charges, text, spans, limit)


def _scan(
    function: Callable[..., int],
    query: Symbols,
    piece_size: int,
    edge_charges: Sequence[int],
    text: Symbols,
    spans: ArrayLike,
    limit: int,
) -> Matches:
    pieces = symbol_buffer("query", query)
    native = ffi.new("struct inkd_piece_query *", (pieces, len(query) // piece_size, list(edge_charges)))
    return search_spans(partial(function, native), text, spans, limit)
