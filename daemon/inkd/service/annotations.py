"""The library's annotations. All are in memory, so a recovery saves every one of them again."""

from collections.abc import Callable, Iterable
from threading import RLock

from inkd.service.errors import Code, RequestError
from inkd.store import Annotation

_FIRST_KEY = 1 << 48


def index_key(annotation: Annotation) -> int:
    """The index keeps an annotation like a page of its own, under a number that no page reaches."""
    return _FIRST_KEY + annotation.annotation


def is_annotation_key(key: int) -> bool:
    return key >= _FIRST_KEY


class Annotations:
    """Thread-safe under the library's lock, so that they are saved in step with their pages."""

    def __init__(self, stored: Iterable[Annotation], lock: RLock, on_change: Callable[[int], None]) -> None:
        self.unsaved: set[int] = set()
        self._lock, self._on_change = lock, on_change
        self._all: dict[int, Annotation] = {}
        self._by_page: dict[int, set[int]] = {}
        self._last = 0
        self.adopt(stored)

    def get(self, annotation: int) -> Annotation:
        if (found := self._all.get(annotation)) is None:
            raise RequestError(Code.NOT_FOUND, f"there is no annotation {annotation}")
        return found

    def indexed_as(self, key: int) -> Annotation | None:
        return self._all.get(key - _FIRST_KEY)

    def all(self) -> list[Annotation]:
        with self._lock:
            return list(self._all.values())

    def on(self, page: int, binned: bool | None = False) -> list[Annotation]:
        """Oldest first. With None, the deleted ones too."""
        if page not in self._by_page:
            return []
        with self._lock:
            found = [self._all[number] for number in sorted(self._by_page[page])]
        return [each for each in found if binned in (None, each.binned)]

    def allot(self) -> int:
        with self._lock:
            self._last += 1
            return self._last

    def adopt(self, annotations: Iterable[Annotation]) -> None:
        """Take in some that are already on disk."""
        with self._lock:
            for each in annotations:
                if before := self._all.get(each.annotation):
                    self._by_page[before.page].remove(each.annotation)
                self._all[each.annotation] = each
                self._by_page.setdefault(each.page, set()).add(each.annotation)
                self._last = max(self._last, each.annotation)

    def put(self, annotation: Annotation) -> None:
        with self._lock:
            self.adopt([annotation])
            self.unsaved.add(annotation.annotation)
            self._on_change(annotation.page)

    def move_to(self, page: int, annotations: Iterable[Annotation]) -> None:
        for each in annotations:
            self.put(each._replace(page=page))

    def take_unsaved(self) -> list[Annotation]:
        with self._lock:
            taken, self.unsaved = self.unsaved, set()
            return [self._all[number] for number in sorted(taken)]

    def save_again(self, annotations: Iterable[Annotation]) -> None:
        with self._lock:
            self.unsaved.update(each.annotation for each in annotations)
