"""Methods on the daemon as a whole."""

from typing import Any

from inkd import __version__
from inkd.search import kernel_name
from inkd.service.pipeline import Pipeline

PROTOCOL = 1


def status(pipeline: Pipeline) -> dict[str, Any]:
    return {
        "protocol": PROTOCOL,
        "version": __version__,
        "kernel": kernel_name(),
        **pipeline.library.totals(),
        "devices": pipeline.capture.devices(),
        "calibration": pipeline.calibrator.describe(pipeline.capture.devices()),
        "dropped": pipeline.capture.dropped,
        "unprocessed": len(pipeline.backlog) + len(pipeline.analyst.backlog),
        "storage_error": pipeline.saver.problem,
        "unsaved": pipeline.library.unsaved_strokes(),
        "recovery": pipeline.store.recovery,
    }


def sync(pipeline: Pipeline) -> dict[str, Any]:
    pipeline.sync()
    return {}
