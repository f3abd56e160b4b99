"""Many watches over text that is still being written."""

from dataclasses import dataclass
from threading import Lock

import numpy as np

from inkd._native import ffi, lib
from inkd.search.kernel.binding import (
    UNIT_SYMBOLS,
    Integers,
    Symbols,
    checked,
    collect,
    native_query,
    symbol_buffer,
)
from inkd.search.kernel.costs import Costs
from inkd.search.kernel.paths import chosen_path


@dataclass(frozen=True, eq=False)
class Hits:
    """Positions count from the last reset. Ordered by end, then slot."""

    slot: Integers
    start: Integers
    end: Integers
    cost: Integers

    def __len__(self) -> int:
        return len(self.cost)


class _Bank:
    """What every `feed` has returned, and one `peek`, are together the hits of a scan."""

    def __init__(self, costs: object, alphabet: int) -> None:
        bank = lib.inkd_bank_new(chosen_path(), costs)
        checked(lib.INKD_OK if bank else lib.INKD_NO_MEMORY)
        self._bank = ffi.gc(bank, lib.inkd_bank_free)
        self._alphabet = alphabet
        self._lock = Lock()  # C runs without the GIL

    def add(self, query: Symbols, max_cost: int) -> int:
        """Watches the text from here on. Returns the lowest free slot."""
        with native_query(query, max_cost, self._alphabet) as native, self._lock:
            return checked(lib.inkd_bank_add(self._bank, native))

    def remove(self, slot: int) -> None:
        with self._lock:
            if lib.inkd_bank_remove(self._bank, slot) != lib.INKD_OK:
                raise ValueError(f"slot {slot} holds no watch")

    def reset(self) -> None:
        """Starts a new page, dropping the hits that only `peek` has shown."""
        with self._lock:
            lib.inkd_bank_reset(self._bank)

    def feed(self, symbols: Symbols) -> Hits:
        """The hits now settled, which happens half a query's length after their end."""
        buffer = symbol_buffer("text", symbols)
        with self._lock:
            return _in_order(collect(lib.inkd_bank_feed, self._bank, buffer, len(symbols)))

    def peek(self) -> Hits:
        """The unsettled hits if the text stopped here: at most one a watch. Changes nothing."""
        with self._lock:
            return _in_order(collect(lib.inkd_bank_peek, self._bank))

    def advance(self, symbols: Symbols) -> None:
        """Feeds the symbols without looking for hits, for a bank that is only asked for the `closest`."""
        buffer = symbol_buffer("text", symbols)
        with self._lock:
            checked(lib.inkd_bank_feed(self._bank, buffer, len(symbols), ffi.NULL))

    def closest(self, limit: int) -> Hits:
        """The matches that end exactly here, for the `limit` watches that use least of their `max_cost`."""
        with self._lock:
            return _in_order(collect(lib.inkd_bank_closest, self._bank, limit))


class UnitBank(_Bank):
    def __init__(self) -> None:
        super().__init__(ffi.NULL, UNIT_SYMBOLS)


class WeightedBank(_Bank):
    def __init__(self, costs: Costs) -> None:
        super().__init__(costs.native, len(costs.substitute))


def _in_order(found: Integers) -> Hits:
    slot, _, end, _ = found
    return Hits(*found[:, np.lexsort((slot, end))])
