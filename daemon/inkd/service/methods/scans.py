"""Methods on the transcriptions of scans, and on learning from them."""

from collections.abc import Callable, Sequence
from typing import Any

from inkd import notation
from inkd.ink import Line, transcription_to_wire
from inkd.service.errors import Code, RequestError, quoted
from inkd.service.library import DEFAULT_NOTEBOOK
from inkd.service.methods.pages import editing, in_use
from inkd.service.pipeline import Pipeline
from inkd.service.scans import texts
from inkd.store import PageInfo, Transcription

MAX_AUTHORS = 32


def transcription(pipeline: Pipeline, *, page: int, author: str = "") -> dict[str, Any]:
    info, author = _scan(pipeline, page), author.strip()
    edits = pipeline.library.edits(page)
    lines = pipeline.analyst.lines(info, True, author)
    saved = edits.transcription(author) is not None
    # The model reads only the page's own boxes, which a new author starts from.
    own = pipeline.analyst.lines(info, True) if author and not saved else lines
    reading = None if author and saved else pipeline.analyst.reading(info, own, True)
    return {
        "lines": texts.to_edit(lines, reading),
        "saved": saved,
        "authors": sorted(each.author for each in edits.transcriptions),
    } | pipeline.analyst.notice_for(page)


def transcribe(pipeline: Pipeline, *, page: int, lines: list[Line], author: str = "") -> dict[str, Any]:
    """Without lines, the transcription is removed."""
    info = _scan(pipeline, page)
    new = [checked(info, author, lines)] if lines else []
    with editing(pipeline, page), pipeline.library.together():
        in_use(pipeline, page)
        others = [
            each for each in pipeline.library.edits(page).transcriptions if each.author != author.strip()
        ]
        if len(others) >= MAX_AUTHORS:
            raise RequestError(Code.TOO_LARGE, f"a page may have {MAX_AUTHORS} transcriptions")
        pipeline.library.edit(page, transcriptions=(*others, *new))
    return {}


def checked(info: PageInfo, author: str, lines: Sequence[Line]) -> Transcription:
    if not info.scan:
        raise RequestError(Code.BAD_PARAMETER, "only a scan has transcriptions")
    for number, line in enumerate(lines, 1):
        for text, box, _ in (line, *line.words):
            if not box.touches(info.scan.box):
                width, height = info.scan.pixels
                outside = f"the box {list(box)} lies outside the scan's {width} × {height} pixels"
                raise RequestError(Code.BAD_PARAMETER, f"line {number}: {outside}")
            try:
                notation.parse(text)
            except notation.NotationError as error:
                raise RequestError(Code.BAD_PARAMETER, f"line {number}: {quoted(text)}: {error}") from None
    return Transcription.of(author.strip(), lines)


def compare(pipeline: Pipeline, *, page: int, author: str = "", other: str = "") -> dict[str, Any]:
    _scan(pipeline, page)
    return notation.compare(_typed(pipeline, page, author.strip()), _typed(pipeline, page, other.strip()))


def preview(pipeline: Pipeline, *, text: str) -> dict[str, Any]:
    return notation.preview(text)


def commands(pipeline: Pipeline) -> dict[str, Any]:
    return {"commands": notation.palette()}


def train(pipeline: Pipeline, *, notebook: str = DEFAULT_NOTEBOOK) -> dict[str, Any]:
    return {"job": pipeline.trainer.train(notebook)}


def evaluate(pipeline: Pipeline, *, notebook: str = DEFAULT_NOTEBOOK) -> dict[str, Any]:
    return {"job": pipeline.trainer.evaluate(notebook)}


def job_status(pipeline: Pipeline, *, job: int) -> dict[str, Any]:
    return pipeline.trainer.status(job)


def cancel(pipeline: Pipeline, *, job: int) -> dict[str, Any]:
    pipeline.trainer.cancel(job)
    return {}


def _scan(pipeline: Pipeline, page: int) -> PageInfo:
    if not (info := pipeline.library.info(page)).scan:
        raise RequestError(Code.BAD_PARAMETER, f"page {page} is not a scan")
    return info


def _typed(pipeline: Pipeline, page: int, author: str) -> list[dict[str, Any]]:
    if (found := pipeline.library.edits(page).transcription(author)) is None:
        whose = f"by {quoted(author)}" if author else "of its own"
        raise RequestError(Code.NOT_FOUND, f"page {page} has no transcription {whose}")
    return transcription_to_wire(found.lines())


METHODS: dict[str, Callable[..., dict[str, Any]]] = {
    "scan.cancel": cancel,
    "scan.commands": commands,
    "scan.compare": compare,
    "scan.evaluate": evaluate,
    "scan.job": job_status,
    "scan.notation": preview,
    "scan.train": train,
    "scan.transcribe": transcribe,
    "scan.transcription": transcription,
}
