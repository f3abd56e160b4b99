"""The owner's corrections of what was read."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from inkd.service.errors import Code, RequestError
from inkd.service.methods.pages import editing, in_use
from inkd.service.pipeline import Pipeline
from inkd.store import StoredFix


def correct(pipeline: Pipeline, *, page: int, word: tuple[int, ...], text: str) -> dict[str, Any]:
    if not text.split():
        raise RequestError(Code.BAD_PARAMETER, "text must not be empty; word.revert takes a correction back")
    with _replacing(pipeline, page, word) as others:
        pipeline.library.edit(page, fixes=[*others, StoredFix(word, " ".join(text.split()))])
    return {}


def revert(pipeline: Pipeline, *, page: int, word: tuple[int, ...]) -> dict[str, Any]:
    with _replacing(pipeline, page, word) as others:
        if len(others) == len(pipeline.library.edits(page).fixes):
            raise RequestError(Code.NOT_FOUND, f"that word of page {page} has no correction")
        pipeline.library.edit(page, fixes=others)
    return {}


@contextmanager
def _replacing(pipeline: Pipeline, page: int, word: tuple[int, ...]) -> Iterator[list[StoredFix]]:
    """Gives the page's fixes that have none of the word's strokes."""
    with editing(pipeline, page):
        if max(word) >= in_use(pipeline, page).strokes:
            raise RequestError(Code.NOT_FOUND, f"page {page} has no stroke {max(word)}")
        yield [fix for fix in pipeline.library.edits(page).fixes if set(fix.strokes).isdisjoint(word)]


METHODS: dict[str, Callable[..., dict[str, Any]]] = {"word.correct": correct, "word.revert": revert}
