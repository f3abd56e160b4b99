"""One subscriber's events, in order, at the pace at which it reads them."""

import asyncio
from collections.abc import AsyncIterator, Collection, Iterable, Iterator
from itertools import islice
from typing import Any

from inkd.service.journal import FellBehind, Journal, Subscription
from inkd.store import Event

_EVENTS_AT_ONCE = 200

Portion = list[tuple[str, dict[str, Any]]]


class Feed:
    """Subscribes on creation, in the event loop. `result` is the reply to `subscribe`."""

    def __init__(self, journal: Journal, *, topics: Collection[str], since: int | None = None) -> None:
        loop = asyncio.get_running_loop()
        self._journal, self._since = journal, since or 0
        self._ready = asyncio.Event()
        self._subscription = Subscription(topics, lambda: loop.call_soon_threadsafe(self._ready.set))
        gap = since is not None and not journal.reaches_back_to(since)
        seq, self._missed = journal.subscribe(self._subscription, since)
        self.result = {"seq": seq, "gap": gap}

    def close(self) -> None:
        self._journal.unsubscribe(self._subscription)

    async def portions(self) -> AsyncIterator[Portion]:
        """Endless lists of topics and fields. Raises FellBehind when events are lost."""
        while (events := await asyncio.to_thread(next, self._missed, None)) is not None:
            for portion in self._portions(events, self._since):
                yield portion
        while True:
            self._ready.clear()
            for portion in self._portions(self._subscription.take(), 0):
                yield portion
            if self._subscription.overflowed:
                raise FellBehind
            await self._ready.wait()

    def _portions(self, events: Iterable[Event], after: int) -> Iterator[Portion]:
        topics = self._subscription.topics
        single = ((e.topic, fields) for e in events if e.topic in topics for fields in e.each(after))
        while portion := list(islice(single, _EVENTS_AT_ONCE)):
            yield portion
