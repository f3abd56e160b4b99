"""Which hits on a page are news, however often and by whichever model the page is read."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from inkd.ink import Stroke


@dataclass
class Sightings:
    """It knows only this run of the daemon: older ink is never news."""

    _newest_watch: dict[int, int] = field(default_factory=dict)
    """For each stroke written, the highest watch number at that time. Watch numbers only rise."""
    _told: set[tuple[int, int]] = field(default_factory=set)
    """Pairs of a watch and a stroke of one of its hits."""

    def written(self, ids: Iterable[int], newest_watch: int) -> None:
        for stroke in ids:
            self._newest_watch.setdefault(stroke, newest_watch)

    def told(self, watch: int, ids: Iterable[int]) -> None:
        self._told.update((watch, stroke) for stroke in ids)

    def is_new(self, watch: int, ids: Sequence[int], page: Sequence[Stroke]) -> bool:
        """Whether most of this ink came after the watch, and was not told. A late dot makes no new word."""
        new = (n for n in ids if self._newest_watch.get(n, 0) >= watch and (watch, n) not in self._told)
        return 2 * sum(len(page[n]) for n in new) > sum(len(page[n]) for n in ids)

    def moved(self, ids: range, target: "Sightings", first: int) -> tuple["Sightings", "Sightings"]:
        """This page's and the target's, once these strokes have gone there and count from `first`."""
        shift = first - ids.start
        left = Sightings(
            {n: watch for n, watch in self._newest_watch.items() if n not in ids},
            {(watch, n) for watch, n in self._told if n not in ids},
        )
        joined = Sightings(
            target._newest_watch | {n + shift: watch for n, watch in self._newest_watch.items() if n in ids},
            target._told | {(watch, n + shift) for watch, n in self._told if n in ids},
        )
        return left, joined
