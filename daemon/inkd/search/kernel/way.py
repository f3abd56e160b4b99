"""Right of way among the threads that call C; native/include/way.h explains it."""

import threading
import time

from inkd._native import lib


def take_way(seconds: float) -> None:
    """For this thread, from now on for so long."""
    lib.inkd_way_holder = threading.get_ident()
    lib.inkd_way_until = time.monotonic_ns() + int(seconds * 1e9)


def give_way() -> None:
    if time.monotonic_ns() < lib.inkd_way_until:
        lib.inkd_give_way()
