"""The codes of many pages in one array, which is how the kernel scans fastest."""

from collections.abc import Callable, Collection
from itertools import chain
from threading import Lock
from typing import NamedTuple

import numpy as np

from inkd.search import cores
from inkd.search.kernel import Matches
from inkd.search.kernel.binding import Integers, Symbols

_CODES_WORTH_A_THREAD = 500_000

Scan = Callable[[Symbols, Integers], Matches]


class Found(NamedTuple):
    """Positions count from the start of the page."""

    cost: int
    page: int
    start: int
    end: int


class Shelf:
    """Stored codes are never overwritten, so a scan needs no lock while it runs."""

    def __init__(self, capacity: int = 0, *, relative: bool = False) -> None:
        """`relative` says that its scans already count positions from the start of their span."""
        self._relative = relative
        self._codes: Symbols = np.empty(capacity, np.uint8)
        self._used = 0
        self._spans: dict[int, tuple[int, int]] = {}
        self._table: Integers | None = None
        """`_spans` as rows of page, start and stop, by page. A change discards it."""
        self._lock = Lock()

    def put(self, page: int, codes: Symbols) -> None:
        with self._lock:
            self._table = None
            self._spans.pop(page, None)
            if self._used + len(codes) > len(self._codes):
                self._repack(len(codes))
            self._append(page, codes)

    def drop(self, page: int) -> None:
        with self._lock:
            self._table = None
            self._spans.pop(page, None)

    def scan(self, pages: Collection[int] | None, scan: Scan, limit: int) -> list[Found]:
        """The cheapest `limit` matches that `scan(text, spans)` finds, on all cores."""
        return self.begin_scan(pages, scan, limit)()

    def begin_scan(self, pages: Collection[int] | None, scan: Scan, limit: int) -> Callable[[], list[Found]]:
        """Returns at once, with a function that waits for the result."""
        codes, table = self._layout()
        if pages is not None:
            table = table[np.isin(table[:, 0], np.fromiter(pages, np.int64, len(pages)))]

        def scan_share(share: Integers) -> list[Found]:
            matches = scan(codes, share[:, 1:])
            found_pages, origins, _ = share[matches.span].T
            start, end = (at - (0 if self._relative else origins) for at in (matches.start, matches.end))
            return list(map(Found, matches.cost.tolist(), found_pages.tolist(), start.tolist(), end.tolist()))

        ends = (table[:, 2] - table[:, 1]).cumsum()
        total = int(ends[-1]) if len(ends) else 0
        count = min(cores.CORES, 1 + total // _CODES_WORTH_A_THREAD)
        shares = np.split(table, ends.searchsorted(total * np.arange(1, count) // count))
        found = cores.threads.map(scan_share, shares) if count > 1 else map(scan_share, shares)
        return lambda: sorted(chain.from_iterable(found))[:limit]

    def _layout(self) -> tuple[Symbols, Integers]:
        with self._lock:
            if self._table is None:
                spans = np.fromiter(chain.from_iterable(self._spans.values()), np.int64).reshape(-1, 2)
                pages = np.fromiter(self._spans, np.int64)
                self._table = np.column_stack([pages, spans])[pages.argsort()]
            return self._codes, self._table

    def _append(self, page: int, codes: Symbols) -> None:
        start, self._used = self._used, self._used + len(codes)
        self._codes[start : self._used] = codes
        self._spans[page] = (start, self._used)

    def _repack(self, room: int) -> None:
        old, spans = self._codes, self._spans
        needed = room + sum(stop - start for start, stop in spans.values())
        # Capacity costs no memory until it is written.
        self._codes, self._used, self._spans = np.empty(2 * needed, np.uint8), 0, {}
        for page, (start, stop) in spans.items():
            self._append(page, old[start:stop])
