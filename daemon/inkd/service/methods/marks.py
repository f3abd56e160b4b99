"""The owner's say over proofreading marks."""

from collections.abc import Callable
from typing import Any

from inkd.search import View
from inkd.service.errors import Code, RequestError
from inkd.service.methods.pages import editing, in_use
from inkd.service.pipeline import Pipeline


def reject(pipeline: Pipeline, *, page: int, mark: tuple[int, ...]) -> dict[str, Any]:
    in_use(pipeline, page)
    snapshot, view, _ = pipeline.processor.read(page)
    named = _whole(mark, view)
    if not named:
        raise _no_correction(page, mark)
    with editing(pipeline, page):
        if in_use(pipeline, page).strokes < snapshot.info.strokes:
            raise RequestError(Code.CONFLICT, f"page {page} was split meanwhile; look at it again")
        pipeline.library.edit(page, rejected=pipeline.library.edits(page).rejected | named)
    return {}


def restore(pipeline: Pipeline, *, page: int, mark: tuple[int, ...]) -> dict[str, Any]:
    _, view, _ = pipeline.processor.read(page)
    named = _whole(mark, view)
    with editing(pipeline, page):
        in_use(pipeline, page)
        rejected = pipeline.library.edits(page).rejected
        if not named and rejected.isdisjoint(mark):
            raise _no_correction(page, mark)
        pipeline.library.edit(page, rejected=rejected.difference(named, mark))
    return {}


def _whole(mark: tuple[int, ...], view: View) -> set[int]:
    """All the strokes of the marks that have any of these."""
    return {n for each in view.corrections if not set(each.mark).isdisjoint(mark) for n in each.mark}


def _no_correction(page: int, mark: tuple[int, ...]) -> RequestError:
    return RequestError(Code.NOT_FOUND, f"stroke {mark[0]} of page {page} is not the mark of a correction")


METHODS: dict[str, Callable[..., dict[str, Any]]] = {
    "correction.reject": reject,
    "correction.restore": restore,
}
