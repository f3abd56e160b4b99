"""The ways to search."""

from typing import NamedTuple

from inkd.search import scoring


class Method(NamedTuple):
    threshold: float
    """For a query that gives none."""
    finder: str | None = None
    """Its `Finder`, which is imported on first use. `auto` has none: it searches the index's own codes."""
    typed: bool = False
    watches: bool = False
    grid: bool = False


_FREEMAN = "inkd.search.grid_search:GridFinder"

METHODS = {
    "auto": Method(scoring.DEFAULT_THRESHOLD, typed=True, watches=True),
    "square": Method(0.65, _FREEMAN, watches=True, grid=True),
    "triangular": Method(0.69, _FREEMAN, watches=True, grid=True),
    "combined": Method(0.67, _FREEMAN, watches=True, grid=True),
    "elastic": Method(0.5, "inkd.search.elastic:ElasticFinder"),
    "vq": Method(0.5, "inkd.search.vq:VqFinder"),
    "radical": Method(0.75, "inkd.search.radical:RadicalFinder", typed=True),
}


def names_with(ability: str) -> str:
    """The methods for which this field is true, as a list for a message."""
    *others, last = (name for name, method in METHODS.items() if getattr(method, ability))
    return f"{', '.join(others)} and {last}" if others else last
