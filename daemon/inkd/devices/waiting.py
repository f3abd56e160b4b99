"""Sleeping until a path comes, goes or changes its permissions."""

import contextlib
import ctypes
import logging
import os
import select
from collections.abc import Iterable
from pathlib import Path

log = logging.getLogger(__name__)

_libc = ctypes.CDLL(None, use_errno=True)
_ATTRIB, _MOVE, _CREATE, _DELETE, _DELETE_SELF, _MOVE_SELF = 0x004, 0x0C0, 0x100, 0x200, 0x400, 0x800
_CHANGES = _ATTRIB | _MOVE | _CREATE | _DELETE | _DELETE_SELF | _MOVE_SELF


class Waiter:
    """Only `wake` may be called from another thread."""

    def __init__(self) -> None:
        self._wake_ups = os.eventfd(0, os.EFD_CLOEXEC | os.EFD_NONBLOCK)
        self._inotify: int = _libc.inotify_init1(os.O_CLOEXEC | os.O_NONBLOCK)
        self._watches: set[int] = set()
        self._own = [self._wake_ups]
        if self._inotify < 0:
            log.warning("changes of paths will go unnoticed: inotify: %s", os.strerror(ctypes.get_errno()))
        else:
            self._own.append(self._inotify)

    def watch(self, folders: Iterable[Path]) -> None:
        """Replaces what is watched. For a folder that does not exist, its nearest ancestor stands in."""
        watches = set()
        for folder in folders:
            for nearest in (folder, *folder.parents):
                if (watch := _libc.inotify_add_watch(self._inotify, bytes(nearest), _CHANGES)) >= 0:
                    watches.add(watch)
                    break
        for watch in self._watches - watches:
            _libc.inotify_rm_watch(self._inotify, watch)
        self._watches = watches

    def wait(self, descriptor: int | None = None, timeout: float | None = None) -> None:
        """Returns after a change, a `wake` or the timeout, or when `descriptor` is readable."""
        poll = select.poll()
        for each in self._own if descriptor is None else [*self._own, descriptor]:
            poll.register(each, select.POLLIN)
        poll.poll(None if timeout is None else max(timeout, 0) * 1000)
        for each in self._own:
            with contextlib.suppress(BlockingIOError):
                os.read(each, 1 << 16)

    def wake(self) -> None:
        os.eventfd_write(self._wake_ups, 1)

    def close(self) -> None:
        for each in self._own:
            os.close(each)
