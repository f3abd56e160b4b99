"""Methods on the notes that a docked device holds."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from inkd.devices import DeviceError
from inkd.devices.dock import Dock
from inkd.service.docking import Download
from inkd.service.errors import Code, RequestError, unknown
from inkd.service.pipeline import Pipeline


def download(pipeline: Pipeline, *, device: str | None = None) -> dict[str, Any]:
    return _visit(_find_dock(pipeline, device), pipeline.docking.download)


def erase(pipeline: Pipeline, *, device: str | None = None) -> dict[str, Any]:
    return _visit(_find_dock(pipeline, device), pipeline.docking.erase)


def _visit(dock: Dock, action: Callable[[Dock], Download]) -> dict[str, Any]:
    try:
        return {"device": dock.device, **asdict(action(dock))}
    except DeviceError as error:
        raise RequestError(Code.CONFLICT, f"{dock.device}: {error}") from None


def _find_dock(pipeline: Pipeline, device: str | None) -> Dock:
    docks = pipeline.docking.docks()
    if not docks:
        raise RequestError(Code.NOT_FOUND, "no device that stores notes is connected and answering")
    if device is None:
        if len(docks) > 1:
            raise RequestError(Code.BAD_PARAMETER, f"name one of the docked devices: {', '.join(docks)}")
        [device] = docks
    if device not in docks:
        raise RequestError(Code.NOT_FOUND, unknown("docked device", device, docks))
    return docks[device]


METHODS: dict[str, Callable[..., dict[str, Any]]] = {"pen.download": download, "pen.erase": erase}
