"""Finding ink again: encoders, the kernel, the index and watches."""

from inkd.search.entry import Entry, Wishes, index_page
from inkd.search.index import Index
from inkd.search.kernel import KernelError, kernel_name
from inkd.search.query import Hit, Query, QueryError
from inkd.search.typed_watch import TypedWatch
from inkd.search.view import View
from inkd.search.watches import Watches

__all__ = [
    "Entry",
    "Hit",
    "Index",
    "KernelError",
    "Query",
    "QueryError",
    "TypedWatch",
    "View",
    "Watches",
    "Wishes",
    "index_page",
    "kernel_name",
]
