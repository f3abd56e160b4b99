"""The codes of many pages in one array, which is how the kernel scans fastest."""

import os
from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor
from threading import Lock
from typing import NamedTuple

import numpy as np

from inkd.search.kernel import Matches
from inkd.search.kernel.binding import Integers, Symbols

_CORES = len(os.sched_getaffinity(0))
_CODES_WORTH_A_THREAD = 500_000
_scanners = ThreadPoolExecutor(_CORES, thread_name_prefix="scan")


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
        self._lock = Lock()

    def put(self, page: int, codes: Symbols) -> None:
        with self._lock:
            self._spans.pop(page, None)
            if self._used + len(codes) > len(self._codes):
                self._repack(len(codes))
            self._append(page, codes)

    def drop(self, page: int) -> None:
        with self._lock:
            self._spans.pop(page, None)

    def scan(
        self, pages: Collection[int] | None, scan: Callable[[Symbols, Integers], Matches], limit: int
    ) -> list[Found]:
        """The cheapest `limit` matches that `scan(text, spans)` finds, on all cores."""
        with self._lock:
            codes = self._codes
            chosen = sorted(self._spans if pages is None else self._spans.keys() & pages)
            spans = np.array([self._spans[page] for page in chosen], np.int64).reshape(-1, 2)

        def scan_share(share: Integers) -> list[Found]:
            matches = scan(codes, spans[share])
            rows = share[matches.span]
            origins = 0 if self._relative else spans[rows, 0]
            start, end = matches.start - origins, matches.end - origins
            found_pages = [chosen[row] for row in rows.tolist()]
            return list(map(Found, matches.cost.tolist(), found_pages, start.tolist(), end.tolist()))

        threads = min(_CORES, 1 + int(np.diff(spans).sum()) // _CODES_WORTH_A_THREAD)
        shares = np.array_split(np.arange(len(spans)), threads)
        found = _scanners.map(scan_share, shares) if threads > 1 else map(scan_share, shares)
        return sorted(match for share in found for match in share)[:limit]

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
