"""Finding ink again: encoders, the kernel, the index and watches."""

from inkd.search.auto import Entry
from inkd.search.index import Index, index_page
from inkd.search.kernel import KernelError, kernel_name
from inkd.search.query import Hit, Query, QueryError
from inkd.search.watches import Watches

__all__ = [
    "Entry",
    "Hit",
    "Index",
    "KernelError",
    "Query",
    "QueryError",
    "Watches",
    "index_page",
    "kernel_name",
]
