"""Keeps the interpreter free for a pen-up.

Matching a stroke lets go of the interpreter's lock at each of its dozens of calls into C, and would have to
win it back from a busy thread every time. So long loops in other threads stand aside meanwhile.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

_LONGEST_WAIT_SECONDS = 0.02
_Item = TypeVar("_Item")

_clear = threading.Event()
_clear.set()


@contextmanager
def taken() -> Iterator[None]:
    _clear.clear()
    try:
        yield
    finally:
        _clear.set()


def give_way() -> None:
    if not _clear.is_set():
        _clear.wait(_LONGEST_WAIT_SECONDS)


class GivingWay(list[_Item]):
    """A list that makes any loop over it give way, pickle's too."""

    def __iter__(self) -> Iterator[_Item]:
        for item in super().__iter__():
            give_way()
            yield item
