"""Methods on annotations. A change is on disk before its reply."""

import time
from collections.abc import Callable, Sequence
from typing import Any

from inkd.ink import Box, Stroke, bounds, union
from inkd.ink.stroke import MAX_COORDINATE
from inkd.service import placing
from inkd.service.errors import Code, RequestError
from inkd.service.methods.pages import in_use
from inkd.service.pipeline import Pipeline
from inkd.service.right_of_way import GivingWay
from inkd.store import Annotation, codec, new_revision

MAX_STROKES = 5000
MAX_POINTS = 200_000
_NOTE_MARGIN_MM = 3


def draft(
    pipeline: Pipeline,
    *,
    page: int,
    kind: str,
    box: Box | None = None,
    strokes: Sequence[Stroke] = (),
    text: str = "",
    hidden: bool = False,
    created: int | None = None,
) -> Annotation:
    """A checked annotation under a new id. It is not in the library yet."""
    _check(kind, strokes, text)
    strokes = _as_stored(strokes)
    if kind == "ink":
        box = bounds(strokes)
    elif box is None:
        if not strokes:
            raise RequestError(Code.BAD_PARAMETER, f"a {kind} needs a box")
        box = _note_around(pipeline, page, strokes)
    if created is None:
        created = time.time_ns() // 1_000_000
    number = pipeline.library.annotations.allot()
    made = Annotation(number, page, kind, box, created, new_revision(), text, hidden=hidden)
    return made.with_strokes(GivingWay(strokes))


def add(
    pipeline: Pipeline,
    *,
    page: int,
    kind: str,
    box: Box | None = None,
    strokes: Sequence[Stroke] = (),
    text: str = "",
    hidden: bool = False,
) -> dict[str, Any]:
    made = draft(pipeline, page=page, kind=kind, box=box, strokes=strokes, text=text, hidden=hidden)
    with pipeline.library.together():
        in_use(pipeline, page)
        pipeline.library.annotations.put(made)
    pipeline.saver.flush()
    return {"annotation": made.annotation}


def update(
    pipeline: Pipeline,
    *,
    annotation: int,
    move: tuple[float, float] = (0, 0),
    hidden: bool | None = None,
    text: str | None = None,
    append: Sequence[Stroke] = (),
    kind: str | None = None,
    box: Box | None = None,
) -> dict[str, Any]:
    def change(old: Annotation) -> Annotation:
        if old.binned:
            raise RequestError(Code.CONFLICT, f"annotation {annotation} is deleted; restore it first")
        dx, dy = old.offset[0] + move[0], old.offset[1] + move[1]
        if max(abs(dx), abs(dy)) > MAX_COORDINATE:
            raise RequestError(Code.BAD_PARAMETER, f"move would take it past ±{MAX_COORDINATE:g}")
        new = old._replace(
            offset=(dx, dy),
            kind=kind or old.kind,
            hidden=old.hidden if hidden is None else hidden,
            text=old.text if text is None else text,
        )
        strokes = [*old.strokes(), *_as_stored(placing.shifted(append, -dx, -dy))]
        _check(new.kind, strokes, new.text)
        if new.kind == "ink":
            new = new._replace(box=bounds(strokes))
        elif box:
            new = new._replace(box=placing.shifted_box(box, -dx, -dy))
        elif old.kind == "ink":
            new = new._replace(box=_note_around(pipeline, old.page, strokes))
        elif append:
            new = new._replace(box=union([old.box, bounds(strokes)]))
        if append:
            new = new.with_strokes(GivingWay(strokes))
        return new._replace(revision=new_revision()) if append or new.text != old.text else new

    return _change(pipeline, annotation, change)


def delete(pipeline: Pipeline, *, annotation: int) -> dict[str, Any]:
    return _change(pipeline, annotation, lambda old: old._replace(binned=True))


def restore(pipeline: Pipeline, *, annotation: int) -> dict[str, Any]:
    return _change(pipeline, annotation, lambda old: old._replace(binned=False))


def list_annotations(
    pipeline: Pipeline,
    *,
    page: int | None = None,
    notebook: str | None = None,
    bin: bool = False,
    brief: bool = False,
) -> dict[str, Any]:
    library = pipeline.library
    pages = library.pages() if page is None else [library.info(page)]
    chosen = (info.page for info in pages if notebook in (None, info.notebook))
    found = GivingWay(each for number in chosen for each in library.annotations.on(number, bin))
    return {"annotations": [placing.to_wire(each, pipeline.index, brief) for each in found]}


def _change(
    pipeline: Pipeline, annotation: int, change: Callable[[Annotation], Annotation]
) -> dict[str, Any]:
    annotations = pipeline.library.annotations
    while True:  # Capture needs the lock, so it is not held while ink is packed.
        old = annotations.get(annotation)
        new = change(old)
        with pipeline.library.together():
            if annotations.get(annotation) is old:
                in_use(pipeline, old.page)
                annotations.put(new)
                break
    pipeline.saver.flush()
    return {}


def _note_around(pipeline: Pipeline, page: int, strokes: Sequence[Stroke]) -> Box:
    return bounds(strokes).grown(_NOTE_MARGIN_MM / pipeline.library.info(page).unit)


def _as_stored(strokes: Sequence[Stroke]) -> list[Stroke]:
    """Rounded as the store rounds them, so that a box fits the ink that comes back."""
    return codec.decode(codec.encode(GivingWay(strokes))) if strokes else []


def _check(kind: str, strokes: Sequence[Stroke], text: str) -> None:
    if len(strokes) > MAX_STROKES or sum(map(len, strokes)) > MAX_POINTS:
        raise RequestError(
            Code.TOO_LARGE, f"an annotation may have {MAX_STROKES:,} strokes and {MAX_POINTS:,} points"
        )
    if kind == "ink" and not strokes:
        raise RequestError(Code.BAD_PARAMETER, "an ink annotation needs at least one stroke")
    if kind == "highlight" and strokes:
        raise RequestError(Code.BAD_PARAMETER, "a highlight is a box, and has no strokes")
    if kind != "note" and text:
        raise RequestError(Code.BAD_PARAMETER, "only a note has typed text")


METHODS: dict[str, Callable[..., dict[str, Any]]] = {
    "annotation.add": add,
    "annotation.delete": delete,
    "annotation.list": list_annotations,
    "annotation.restore": restore,
    "annotation.update": update,
}
