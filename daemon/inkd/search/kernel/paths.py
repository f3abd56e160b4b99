"""Which instruction set runs: the fastest that the processor has, unless INKD_KERNEL names one."""

import os
from functools import cache
from itertools import count, takewhile

from inkd._native import ffi, lib


class KernelError(RuntimeError):
    """INKD_KERNEL names a kernel that cannot run here."""


@cache
def _supported_paths() -> dict[str, object]:
    built = takewhile(bool, map(lib.inkd_path_at, count()))
    return {
        ffi.string(lib.inkd_path_name(path)).decode(): path for path in built if lib.inkd_path_supported(path)
    }


def supported_kernels() -> list[str]:
    """Fastest first."""
    return list(_supported_paths())


def kernel_name() -> str:
    supported = supported_kernels()
    name = os.environ.get("INKD_KERNEL") or supported[0]
    if name not in supported:
        raise KernelError(f"INKD_KERNEL is {name!r}, but this processor runs only {', '.join(supported)}")
    return name


def chosen_path() -> object:
    return _supported_paths()[kernel_name()]
