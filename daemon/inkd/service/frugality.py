"""Settings that keep a process small. The daemon's children inherit them."""

import ctypes
import os

# With each its number for glibc's mallopt. By default every thread gets a heap of its own, and the
# thresholds rise with the largest array yet, so that freed memory is not given back.
_MALLOC = {
    "MALLOC_ARENA_MAX": (-8, 1),
    "MALLOC_MMAP_THRESHOLD_": (-3, 320 << 10),
    "MALLOC_TRIM_THRESHOLD_": (-1, 640 << 10),
}
# Our matrices are too small for threads, and a huge page is 2 MB however little of it is used.
_NUMPY = {"OPENBLAS_NUM_THREADS": "1", "NUMPY_MADVISE_HUGEPAGE": "0"}


def apply() -> None:
    """Before numpy is imported. What the environment sets already is left as it is."""
    mallopt = getattr(ctypes.CDLL(None), "mallopt", None)
    for name, (parameter, value) in _MALLOC.items():
        if mallopt and name not in os.environ:
            mallopt(parameter, value)
            os.environ[name] = str(value)
    for name, setting in _NUMPY.items():
        os.environ.setdefault(name, setting)
