"""The daemon's side of scans. It loads `inkd.scans` only once there is a scan, and the extra never."""

from importlib.util import find_spec

from inkd.service.errors import Code, RequestError

NICENESS = 15
"""Below the worker that reads ink."""


def missing_extra() -> str | None:
    if all(map(find_spec, ("scipy", "skimage", "sklearn"))):
        return None
    return (
        "scans are not analysed without the scans extra: in inkd's checkout, add EXTRAS=scans to "
        "make run or make install, or run pip install '.[scans]' and restart inkd"
    )


def require_extra() -> None:
    if advice := missing_extra():
        raise RequestError(Code.NOT_SUPPORTED, advice)
