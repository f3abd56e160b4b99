"""One subscriber's events, in order, at the pace at which it reads them."""

import asyncio
from collections.abc import AsyncIterator, Collection
from contextlib import suppress

from inkd.service.channel import Subscription, notifications, portions
from inkd.service.journal import Journal

_DOZE_SECONDS = 0.02
"""Points that come faster than a hand writes them are sent in batches, so that sending keeps up."""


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

    async def portions(self) -> AsyncIterator[bytes]:
        """Notifications without end. Raises FellBehind when events are lost."""
        topics = self._subscription.topics
        while (events := await asyncio.to_thread(next, self._missed, None)) is not None:
            missed = (each for e in events if e.topic in topics for each in notifications(e, self._since))
            for portion in portions(missed):
                yield portion
        while True:
            self._ready.clear()
            for portion in self._journal.take(self._subscription):
                yield portion
            with suppress(TimeoutError):
                async with asyncio.timeout(_DOZE_SECONDS if self._subscription.dozing else None):
                    await self._ready.wait()
