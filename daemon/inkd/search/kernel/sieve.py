"""Chooses the spans that are worth a scan. native/include/sieve.h says how."""

from functools import partial

import numpy as np

from inkd._native import lib
from inkd.search.kernel.binding import Integers, Symbols, native_query
from inkd.search.kernel.costs import Costs
from inkd.search.kernel.paths import chosen_path
from inkd.search.kernel.scan import search_spans


def sieve(
    query: Symbols, text: Symbols, spans: Integers, costs: Costs, max_cost: int, limit: int
) -> Integers:
    """The indices of the best `limit` spans, rising."""
    with native_query(query, max_cost, len(costs.substitute)) as native:
        kept = search_spans(partial(lib.inkd_sieve, chosen_path(), costs.native, native), text, spans, limit)
    return np.sort(kept.span)
