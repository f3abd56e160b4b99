"""Viterbi search in lattices. native/include/lattice.h says which matches count as hits."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from inkd._native import ffi, lib
from inkd.search.kernel.binding import MAX_COST, Integers, Symbols
from inkd.search.kernel.paths import chosen_path
from inkd.search.kernel.scan import Matches, search_spans

MAX_STEPS: int = lib.INKD_MAX_STEPS
FORBIDDEN = MAX_COST + 1
_FEWEST_SPANS_TO_BOUND = 24
"""Bounds save time only if they fill enough lanes."""


class Step(NamedTuple):
    symbol: str
    replace: int
    omit: int


class Spelling(NamedTuple):
    steps: Sequence[Step]
    insert: int
    join: int
    unrivalled: int


def lattice_scan(
    spelling: Spelling, arcs: Symbols, spans: Sequence[tuple[int, int]] | Integers, max_cost: int, limit: int
) -> Matches:
    """The best `limit` hits within `max_cost`. Their positions are slots, counted in their own span."""
    steps = ffi.new("struct inkd_step[]", [(ord(symbol), *costs) for symbol, *costs in spelling.steps])
    fields = {**spelling._asdict(), "steps": steps, "length": len(steps), "max_cost": max_cost}
    path = chosen_path() if len(spans) >= _FEWEST_SPANS_TO_BOUND else ffi.NULL
    phrase = ffi.new("struct inkd_phrase *", {**fields, "path": path})
    return search_spans(partial(lib.inkd_lattice_search, phrase), arcs, spans, limit)
