"""Approximate substring matching in C. No other package touches cffi.

native/include/kernel.h and docs/kernel.md say which matches count as hits.
"""

from inkd.search.kernel.bank import Hits, UnitBank, WeightedBank
from inkd.search.kernel.binding import MAX_COST, MAX_QUERY
from inkd.search.kernel.costs import EDGE_SHIFT, Costs
from inkd.search.kernel.paths import KernelError, kernel_name, supported_kernels
from inkd.search.kernel.scan import Matches, unit_scan, weighted_scan

__all__ = [
    "EDGE_SHIFT",
    "MAX_COST",
    "MAX_QUERY",
    "Costs",
    "Hits",
    "KernelError",
    "Matches",
    "UnitBank",
    "WeightedBank",
    "kernel_name",
    "supported_kernels",
    "unit_scan",
    "weighted_scan",
]
