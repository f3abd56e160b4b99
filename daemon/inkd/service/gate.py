"""Lets requests run side by side, and one of them now and then run alone."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from inkd.service.errors import Code, RequestError

_PATIENCE_SECONDS = 20


class Gate:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._inside: set[int] = set()
        self._shut = False

    @contextmanager
    def shared(self) -> Iterator[None]:
        with self._changed:
            self._changed.wait_for(lambda: not self._shut)
            self._inside.add(threading.get_ident())
        try:
            yield
        finally:
            with self._changed:
                self._inside.remove(threading.get_ident())
                self._changed.notify_all()

    @contextmanager
    def alone(self) -> Iterator[None]:
        """For a thread that may already be inside."""
        busy = RequestError(Code.BUSY, "other requests are still running; try again")
        with self._changed:
            if self._shut:
                raise busy
            self._shut = True
        try:
            with self._changed:
                me = {threading.get_ident()}
                if not self._changed.wait_for(lambda: self._inside <= me, _PATIENCE_SECONDS):
                    raise busy
            yield
        finally:
            with self._changed:
                self._shut = False
                self._changed.notify_all()
