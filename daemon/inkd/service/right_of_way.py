"""Keeps the interpreter and the cores free for a pen-up.

A thread that lets go of the interpreter's lock has to win it back from a busy one. So the pen's thread keeps
it through its dozens of calls into the kernel, and other threads stand aside meanwhile: in the kernel's long
loops, after any call into it, and in long Python loops, which must ask for that.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

from inkd.search.kernel.way import give_way, take_way

__all__ = ["GivingWay", "give_way", "taken"]

_LONGEST_SECONDS = 0.02
_SENDING_SECONDS = 0.001
"""The event loop has yet to send the hits."""
_Item = TypeVar("_Item")


@contextmanager
def taken() -> Iterator[None]:
    take_way(_LONGEST_SECONDS)
    try:
        yield
    finally:
        take_way(_SENDING_SECONDS)


class GivingWay(list[_Item]):
    """A list that makes any loop over it give way, pickle's too."""

    def __iter__(self) -> Iterator[_Item]:
        for item in super().__iter__():
            give_way()
            yield item
