"""Events on their way to the subscribers of the same topics, packed and queued once for all of them."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice

import msgpack

from inkd.store import Event

QUEUE_LIMIT = 50_000
_AT_ONCE = 500
_LONGEST_PACKED_RUN = 8
_TRIM_EVERY = 1000
_BURST_GAP_SECONDS = 0.001


class FellBehind(Exception):
    """A subscriber's events were discarded before it took them."""


def notifications(
    event: Event, after: int = 0, pack: Callable[[object], bytes] = msgpack.packb
) -> Iterator[bytes]:
    """What a subscriber is sent for the event, leaving out the seqs up to `after`."""
    return (pack([2, event.topic, [fields]]) for fields in event.each(after))


def portions(packed: Iterable[bytes]) -> Iterator[bytes]:
    rest = iter(packed)
    while portion := b"".join(islice(rest, _AT_ONCE)):
        yield portion


class Subscription:
    """One reader's place. `wake` is called, from any thread, when it has work again."""

    def __init__(self, topics: Iterable[str], wake: Callable[[], object]) -> None:
        self.topics, self.wake = frozenset(topics), wake
        self.dozing = False
        """Its last events came in a burst, so only a numbered one wakes it: it must soon look by itself."""


class Channel:
    """A queue with a place for each reader. It keeps nothing for those over QUEUE_LIMIT behind."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._entries: list[bytes | Event] = []
        """A run of events stays one entry, and its readers spell it out."""
        self._first = self._after_last_run = 0
        self._places: dict[Subscription, int] = {}
        self._asleep: set[Subscription] = set()
        self._dozing: set[Subscription] = set()
        self._last_put, self._in_burst = 0.0, False
        self._pack = msgpack.Packer().pack

    def __bool__(self) -> bool:
        return bool(self._places)

    def join(self, reader: Subscription) -> None:
        with self._lock:
            self._places[reader] = self._end
            self._asleep.add(reader)

    def leave(self, reader: Subscription) -> None:
        with self._lock:
            del self._places[reader]
            self._asleep.discard(reader)
            self._dozing.discard(reader)

    def put(self, event: Event) -> None:
        with self._lock:
            self._in_burst = time.monotonic() - self._last_put < _BURST_GAP_SECONDS
            if event.seq is None:
                self._entries.append(self._pack([2, event.topic, [event.fields]]))
            elif event.count > _LONGEST_PACKED_RUN:
                self._entries.append(event)
                self._after_last_run = self._end
            else:
                self._entries.append(b"".join(notifications(event, pack=self._pack)))
            if self._end % _TRIM_EVERY == 0:
                self._trim()
            asleep, self._asleep = self._asleep, set()
            if event.seq is not None:
                asleep, self._dozing = asleep | self._dozing, set()
        for reader in asleep:
            reader.wake()
        self._last_put = time.monotonic()

    def take(self, reader: Subscription) -> Iterator[bytes]:
        """Portions of notifications, until there are no more. Raises FellBehind."""
        start = self._places[reader]
        while True:
            with self._lock:
                place = self._places[reader]
                if self._end - place > QUEUE_LIMIT:
                    raise FellBehind
                if not (entries := self._entries[place - self._first : place - self._first + _AT_ONCE]):
                    reader.dozing = place > start and self._in_burst
                    (self._dozing if reader.dozing else self._asleep).add(reader)
                    return
                self._places[reader] += len(entries)
                all_packed = place >= self._after_last_run
            if all_packed:
                yield b"".join(entries)  # type: ignore[arg-type]
            else:
                spelled = ([each] if isinstance(each, bytes) else notifications(each) for each in entries)
                yield from portions(chain.from_iterable(spelled))

    @property
    def _end(self) -> int:
        return self._first + len(self._entries)

    def _trim(self) -> None:
        end = self._end
        needed = min((place for place in self._places.values() if end - place <= QUEUE_LIMIT), default=end)
        del self._entries[: needed - self._first]
        self._first = needed
