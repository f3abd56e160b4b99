"""One query against stored text. Scans release the GIL and share no state."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from inkd._native import ffi, lib
from inkd.search.kernel.binding import UNIT_SYMBOLS, Integers, Symbols, collect, native_query, symbol_buffer
from inkd.search.kernel.costs import Costs
from inkd.search.kernel.paths import chosen_path


@dataclass(frozen=True, eq=False)
class Matches:
    """Match i is `text[start[i]:end[i]]`, in `spans[span[i]]`. Ordered by cost, then span, then end."""

    span: Integers
    start: Integers
    end: Integers
    cost: Integers

    def __len__(self) -> int:
        return len(self.cost)


def unit_scan(
    query: Symbols, text: Symbols, spans: ArrayLike, max_cost: int, limit: int | None = None
) -> Matches:
    """The hits within `max_cost` edits, or the best `limit` of them. Symbols run from 0 to 15."""
    with native_query(query, max_cost, UNIT_SYMBOLS) as native:
        return _scan(ffi.NULL, native, text, spans, limit)


def weighted_scan(
    query: Symbols, text: Symbols, spans: ArrayLike, costs: Costs, max_cost: int, limit: int | None = None
) -> Matches:
    """The hits within `max_cost`, or the best `limit` of them. The query holds codes without edges."""
    with native_query(query, max_cost, len(costs.substitute)) as native:
        return _scan(costs.native, native, text, spans, limit)


def _scan(costs: object, query: object, text: Symbols, spans: ArrayLike, limit: int | None) -> Matches:
    return search_spans(partial(lib.inkd_scan, chosen_path(), costs, query), text, spans, limit)


def search_spans(function: Callable[..., int], text: Symbols, spans: ArrayLike, limit: int | None) -> Matches:
    """Calls a C function that takes a text, a limit and a list of matches to fill."""
    if limit is not None and limit < 0:
        raise ValueError(f"the limit is {limit}; it must not be negative")
    symbols = symbol_buffer("text", text)
    bounds = _checked_spans(spans, len(text))
    bounds_buffer = ffi.from_buffer("int64_t[]", bounds)
    native = ffi.new(
        "struct inkd_text *", (symbols, len(text), bounds_buffer, 0 if limit == 0 else len(bounds))
    )
    found = collect(function, native, limit or 0)
    span, _, end, cost = found
    return Matches(*found[:, np.lexsort((end, span, cost))])


def _checked_spans(spans: ArrayLike, length: int) -> Integers:
    bounds = np.array(spans, np.int64, order="C")
    if not bounds.size:
        return bounds.reshape(0, 2)
    if bounds.ndim != 2 or bounds.shape[1] != 2:
        raise ValueError(f"spans has the shape {bounds.shape}; it must be rows of start and stop")
    start, stop = bounds.T
    outside = np.flatnonzero((start < 0) | (stop < start) | (stop > length))
    if len(outside):
        raise ValueError(
            f"the span {bounds[outside[0]].tolist()} does not lie in a text of {length:,} symbols"
        )
    return bounds
