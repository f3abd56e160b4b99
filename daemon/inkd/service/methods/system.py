"""Methods on the daemon as a whole."""

from typing import Any

from inkd import __version__
from inkd.search import kernel_name
from inkd.service.pipeline import Pipeline

PROTOCOL = 1


def status(pipeline: Pipeline) -> dict[str, Any]:
    pages = pipeline.library.pages()
    return {
        "protocol": PROTOCOL,
        "version": __version__,
        "kernel": kernel_name(),
        "pages": len(pages),
        "strokes": sum(info.strokes for info in pages),
        "devices": pipeline.capture.devices(),
        "dropped": pipeline.capture.dropped,
        "unprocessed": len(pipeline.backlog),
        "storage_error": pipeline.saver.problem,
    }


def sync(pipeline: Pipeline) -> dict[str, Any]:
    pipeline.sync()
    return {}
