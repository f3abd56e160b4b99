"""The bounded queue between the reader threads and the pump."""

import threading
from collections import deque
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Ring(Generic[Item]):
    """First in, first out. Each item has a size; one of size 0 always fits."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._used = 0
        self._items: deque[tuple[Item, int]] = deque()
        self._lock = threading.Lock()
        self._has_item = threading.Condition(self._lock)
        self._has_room = threading.Condition(self._lock)
        self.dropped = 0
        """The total size of what did not fit."""

    def put(self, item: Item, size: int = 0, *, wait: bool = False) -> bool:
        """Whether the item went in. With `wait` it always does."""
        with self._lock:
            while size and self._used and self._used + size > self._capacity:
                if not wait:
                    self.dropped += size
                    return False
                self._has_room.wait()
            self._items.append((item, size))
            self._used += size
            self._has_item.notify()
            return True

    def take(self) -> Item:
        with self._lock:
            while not self._items:
                self._has_item.wait()
            item, size = self._items.popleft()
            self._used -= size
            self._has_room.notify_all()
            return item
