"""Numbers events and hands them to subscribers at once; they reach the log on disk afterwards."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from inkd.service.channel import Channel, FellBehind, Subscription
from inkd.store import Event, Store, StoreError, Transaction

TOPICS = ("point", "stroke", "page", "hit", "device", "raw")
# Every commit reserves this many numbers ahead, so that none is used twice whenever the power goes.
SEQ_LEASE = 10_000_000
_REPLAY_ROWS = 200


class Journal:
    def __init__(self, store: Store, on_unlogged: Callable[[], None]) -> None:
        self._store, self._on_unlogged = store, on_unlogged
        self._lock = threading.Lock()
        self._channels: dict[frozenset[str], Channel] = {}
        self._unlogged: list[Event] = []
        self._seq = self._logged_seq = store.counter("seq")
        self._closed = False
        store.reserve_seq(self._seq + SEQ_LEASE)

    @property
    def logged_seq(self) -> int:
        return self._logged_seq

    def renew_lease(self) -> None:
        """If the disk refuses, the next transaction that works does it."""
        with suppress(StoreError), self.transaction():
            pass

    def publish(self, topic: str, fields: dict[str, Any], count: int = 1) -> None:
        with self._lock:
            if self._closed:
                return
            self._seq += count
            event = Event(topic, fields, self._seq, count)
            self._unlogged.append(event)
            self._deliver(event)
        self._on_unlogged()

    def announce(self, page: int, strokes: range) -> None:
        if strokes:
            self.publish("stroke", {"page": page, "id": strokes.start}, len(strokes))

    def broadcast(self, topic: str, fields: dict[str, Any]) -> None:
        """Send an event that has no seq and is not logged."""
        with self._lock:
            self._deliver(Event(topic, fields))

    def subscribe(self, subscription: Subscription, since: int | None) -> tuple[int, Iterator[list[Event]]]:
        """The latest seq, and in portions the events up to it from `since`. Later ones go to the queue."""
        with self._lock:
            self._channels.setdefault(subscription.topics, Channel()).join(subscription)
            if since is None:
                return self._seq, iter(())
            return self._seq, self._replay(since, self._logged_seq, self._unlogged.copy())

    def unsubscribe(self, subscription: Subscription) -> None:
        with self._lock:
            channel = self._channels[subscription.topics]
            channel.leave(subscription)
            if not channel:
                del self._channels[subscription.topics]

    def take(self, subscription: Subscription) -> Iterator[bytes]:
        """Portions of the notifications that wait for it. Raises FellBehind."""
        return self._channels[subscription.topics].take(subscription)

    def reaches_back_to(self, since: int) -> bool:
        return self._store.counter("forgotten_seq") <= since <= self._seq

    @property
    def logged(self) -> bool:
        return not self._unlogged

    @contextmanager
    def transaction(self) -> Iterator[Transaction]:
        """A store transaction that begins by logging the events so far. One thread at a time."""
        with self._lock:
            events, seq = self._unlogged.copy(), self._seq
        with self._store.transaction() as transaction:
            transaction.log(events)
            transaction.reserve_seq(seq if self._closed else seq + SEQ_LEASE)
            yield transaction
        with self._lock:
            del self._unlogged[: len(events)]
            self._logged_seq = seq

    def close(self) -> None:
        """Log the rest and give back the lease, so that a clean restart leaves no jump in seq."""
        with self._lock:
            self._closed = True
        self.renew_lease()

    def _deliver(self, event: Event) -> None:
        for topics, channel in self._channels.items():
            if event.topic in topics:
                channel.put(event)

    def _replay(self, since: int, logged: int, unlogged: list[Event]) -> Iterator[list[Event]]:
        since = max(since, self._store.counter("forgotten_seq"))
        while since < logged:
            events = self._store.events(since, logged, _REPLAY_ROWS)
            if not self.reaches_back_to(since):
                raise FellBehind
            yield events
            since = (events and events[-1].seq) or logged
        yield unlogged
