"""Arguments on their way into C, and results on their way out."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

from inkd._native import ffi, lib

Symbols = NDArray[np.uint8]
Integers = NDArray[np.int64]

MAX_QUERY: int = lib.INKD_MAX_QUERY
MAX_COST: int = lib.INKD_MAX_COST
UNIT_SYMBOLS: int = lib.INKD_UNIT_SYMBOLS


def symbol_buffer(name: str, symbols: Symbols) -> object:
    """The array as C sees it, uncopied if it is contiguous. Keep it for as long as C reads it."""
    if not isinstance(symbols, np.ndarray) or symbols.dtype != np.uint8 or symbols.ndim != 1:
        raise ValueError(f"the {name} must be a one-dimensional array of uint8")
    return ffi.from_buffer("uint8_t[]", np.ascontiguousarray(symbols))


@contextmanager
def native_query(query: Symbols, max_cost: int, alphabet: int) -> Iterator[object]:
    symbols = symbol_buffer("query", query)
    if not 1 <= len(query) <= MAX_QUERY:
        raise ValueError(f"the query has {len(query):,} symbols; it must have 1 to {MAX_QUERY:,}")
    if query.max() >= alphabet:
        raise ValueError(f"the query holds the symbol {query.max()}; the alphabet ends at {alphabet - 1}")
    if not 0 <= max_cost <= MAX_COST:
        raise ValueError(f"max_cost is {max_cost:,}; it must be from 0 to {MAX_COST:,}")
    yield ffi.new("struct inkd_query *", (symbols, len(query), int(max_cost)))


def checked(status: int) -> int:
    if status == lib.INKD_NO_MEMORY:
        raise MemoryError("the search kernel ran out of memory")
    if status < 0:
        raise ValueError("the search kernel refused its arguments")
    return status


def collect(function: Callable[..., int], *arguments: object) -> Integers:
    """Calls a function that fills a list of matches. Returns the rows source, start, end and cost."""
    matches = ffi.new("struct inkd_matches *")
    try:
        checked(function(*arguments, matches))
        items = ffi.buffer(matches.items, matches.count * ffi.sizeof("struct inkd_match"))
        return np.frombuffer(items, np.int64).reshape(-1, 4).T.copy()
    finally:
        lib.inkd_matches_free(matches)
