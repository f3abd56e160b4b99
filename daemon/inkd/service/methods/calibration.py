"""Methods that calibrate a PC Notes Taker."""

from collections.abc import Callable
from typing import Any

from inkd.devices import DeviceError
from inkd.devices.pcnt import PROTOCOL
from inkd.devices.pcnt_fit import CalibrationRefused, calibrate
from inkd.service.errors import Code, RequestError
from inkd.service.pipeline import Pipeline


def begin(pipeline: Pipeline) -> dict[str, Any]:
    """Says that taps on the sheet follow, so that they stay off the owner's pages."""
    _turn_page(pipeline)
    pipeline.calibrator.expect_taps()
    return {}


def fit(pipeline: Pipeline, *, taps: list[bytes]) -> dict[str, Any]:
    _turn_page(pipeline)
    try:
        calibration = calibrate(taps)
        pages = pipeline.calibrator.adopt(calibration)
    except CalibrationRefused as error:
        raise RequestError(Code.BAD_PARAMETER, f"calibration refused: {error}") from None
    except DeviceError as error:
        raise RequestError(Code.STORAGE, str(error)) from None
    pipeline.saver.flush()
    return {"error_mm": calibration.error_mm, "pages": pages}


def _turn_page(pipeline: Pipeline) -> None:
    pipeline.capture.drain()
    for device in pipeline.capture.devices():
        if device["protocol"] == PROTOCOL:
            pipeline.pens.new_page(device["id"], None)


METHODS: dict[str, Callable[..., dict[str, Any]]] = {"calibration.begin": begin, "calibration.fit": fit}
