"""Asks Linux to run a thread as soon as it wakes."""

import ctypes
import os
import struct
import sys

_SCHED_SETATTR = {"x86_64": 314, "aarch64": 274}
"""The system call's number: neither Python nor an older glibc wraps it."""
_ATTRIBUTES = struct.Struct("IIQiIQQQ")
_NOT_INHERITED = 1
_SLICE_NANOSECONDS = 500_000


def wake_promptly() -> None:
    """For the calling thread. It gets no more processor time than before, so it needs no privilege.

    From Linux 6.12 a thread with a shorter time slice may interrupt a busy one, where it would wait some
    milliseconds for its turn. Older kernels ignore the request, and a refusal does no harm.
    """
    number = _SCHED_SETATTR.get(os.uname().machine) if sys.maxsize > 2**32 else None
    niceness = os.getpriority(os.PRIO_PROCESS, 0)
    # A policy or a raised priority that the owner chose must still be inherited.
    if number and niceness >= 0 and os.sched_getscheduler(0) == os.SCHED_OTHER:
        fields = _ATTRIBUTES.size, os.SCHED_OTHER, _NOT_INHERITED, niceness, 0, _SLICE_NANOSECONDS, 0, 0
        ctypes.CDLL(None).syscall(ctypes.c_long(number), 0, _ATTRIBUTES.pack(*fields), 0)
