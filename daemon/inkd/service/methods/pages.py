"""Methods on pages and notebooks. A change is on disk before its reply."""

import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

import msgpack

from inkd import __version__
from inkd.ink import Stroke
from inkd.recognition import ReadLine
from inkd.search import View
from inkd.service import placing
from inkd.service.errors import Code, RequestError, unknown
from inkd.service.library import DEFAULT_NOTEBOOK, address_source
from inkd.service.pipeline import Pipeline
from inkd.service.right_of_way import GivingWay
from inkd.service.scans import texts
from inkd.store import Annotation, PageInfo

MAX_PAGE_STROKES = 50_000
MAX_PAGE_POINTS = 1_000_000


def add(
    pipeline: Pipeline,
    *,
    strokes: list[Stroke],
    notebook: str = DEFAULT_NOTEBOOK,
    title: str | None = None,
    address: str | None = None,
) -> dict[str, Any]:
    check_size(strokes)
    info = pipeline.library.allot(notebook, title or None, address, len(strokes))
    pipeline.saver.add_page(info, GivingWay(strokes))
    welcome(pipeline, info)
    return {"page": info.page}


def welcome(pipeline: Pipeline, info: PageInfo) -> None:
    """Have a newly saved page read, and lead its address to it if that is free."""
    pipeline.backlog.add_imported(info.page)
    pipeline.analyst.schedule(info.page)
    if info.address is not None:
        with editing(pipeline, info.page):
            if pipeline.library.routed(address_source(info.address)) is None:
                pipeline.library.route(address_source(info.address), info.page)


def append(pipeline: Pipeline, *, page: int, strokes: list[Stroke]) -> dict[str, Any]:
    pipeline.watchlist.wait_until_armed()
    with pipeline.pens.settled(page):
        first = _of_ink(pipeline, page).strokes
        check_size([*pipeline.library.strokes(page), *strokes])
        whole = pipeline.library.append(page, strokes)
    if strokes:
        pipeline.watchlist.fire(page, whole, first)
    pipeline.saver.flush()
    return {"strokes": list(range(first, len(whole)))}


def get(pipeline: Pipeline, *, page: int, view: str = "original", brief: bool = False) -> dict[str, Any]:
    if (info := pipeline.library.info(page)).scan:
        return _get_scan(pipeline, info, wait=not brief)
    snapshot, shown, reading = pipeline.processor.read(page, original=view == "original")
    ink = shown.strokes(snapshot.strokes)
    kinds = reading.kinds if reading else ["text"] * len(ink)
    strokes = [(shown.id_at(at), stroke, kinds[at]) for at, stroke in enumerate(ink)]
    if view == "original":
        strokes += [(number, snapshot.strokes[number], "mark") for number in shown.marks]
        strokes.sort(key=lambda each: each[0])
    annotations = pipeline.library.annotations.on(page)
    return {
        **_summary(pipeline, snapshot.info, annotations),
        "strokes": [{**stroke.to_wire(), "id": n, "kind": kind} for n, stroke, kind in GivingWay(strokes)],
        "lines": [_line(line, shown) for line in reading.lines] if reading else [],
        "corrections": [asdict(correction) for correction in shown.corrections],
        "annotations": [placing.to_wire(each, pipeline.index) for each in annotations],
    }


def _get_scan(pipeline: Pipeline, info: PageInfo, wait: bool) -> dict[str, Any]:
    lines = pipeline.analyst.lines(info, wait)
    annotations = pipeline.library.annotations.on(info.page)
    return {
        **_summary(pipeline, info, annotations),
        "strokes": [],
        "lines": texts.to_show(lines, pipeline.analyst.reading(info, lines, wait)),
        "corrections": [],
        "annotations": [placing.to_wire(each, pipeline.index) for each in annotations],
    } | pipeline.analyst.notice_for(info.page)


def list_pages(pipeline: Pipeline, *, notebook: str | None = None, bin: bool = False) -> dict[str, Any]:
    pages = GivingWay(pipeline.library.pages(notebook, binned=bin))
    return {"pages": [_summary(pipeline, info, pipeline.library.annotations.on(info.page)) for info in pages]}


def new(pipeline: Pipeline, *, device: str | None = None, notebook: str | None = None) -> dict[str, Any]:
    devices = [description["id"] for description in pipeline.capture.devices()]
    if device is not None and device not in devices and device.rpartition("#")[0] not in devices:
        raise RequestError(Code.NOT_FOUND, unknown("device", device, devices))
    pipeline.capture.drain()
    pipeline.pens.new_page(device, notebook)
    pipeline.saver.flush()
    return {}


def split(pipeline: Pipeline, *, page: int, at: int) -> dict[str, Any]:
    library, annotations = pipeline.library, pipeline.library.annotations
    # Those on a background are about the background, which stays.
    loose = [] if library.info(page).background else annotations.on(page, binned=None)
    leaving = placing.beside_later_ink(loose, library.strokes(page) if loose else [], at)
    with editing(pipeline, page):
        info = in_use(pipeline, page)
        if not 0 < at < info.strokes:
            raise RequestError(
                Code.BAD_PARAMETER,
                f"page {page} has {info.strokes} strokes, so a split at {at} would leave one side empty",
            )
        pipeline.watchlist.forget(page)
        with library.together():
            new = library.split(page, at, info.title)
            library.update(new, rotation=info.rotation)
            annotations.move_to(new, [a for a in annotations.on(page, None) if a.annotation in leaving])
    return {"page": new}


def merge(pipeline: Pipeline, *, page: int, other: int) -> dict[str, Any]:
    if page == other:
        raise RequestError(Code.BAD_PARAMETER, f"page {page} cannot be merged with itself")
    with editing(pipeline, None):
        both = [_of_ink(pipeline, each).page for each in (page, other)]
        if all(pipeline.library.info(each).background for each in both):
            raise RequestError(
                Code.CONFLICT, f"pages {page} and {other} each have a background; one would be lost"
            )
        check_size([stroke for each in both for stroke in pipeline.library.strokes(each)])
        pipeline.library.merge(page, other)
        for each in both:
            pipeline.watchlist.forget(each)
    return {"page": page}


def rename(pipeline: Pipeline, *, page: int, title: str) -> dict[str, Any]:
    return _update(pipeline, page, title=title or None)


def move(pipeline: Pipeline, *, page: int, notebook: str) -> dict[str, Any]:
    return _update(pipeline, page, notebook=notebook)


def rotate(pipeline: Pipeline, *, page: int, degrees: int) -> dict[str, Any]:
    with editing(pipeline, page):
        rotation = (in_use(pipeline, page).rotation + degrees) % 360
        pipeline.library.update(page, rotation=rotation)
    return {"rotation": rotation}


def delete(pipeline: Pipeline, *, page: int) -> dict[str, Any]:
    pipeline.watchlist.forget(page)
    return _update(pipeline, page, binned=True)


def restore(pipeline: Pipeline, *, page: int) -> dict[str, Any]:
    return _update(pipeline, page, binned=False)


def _update(pipeline: Pipeline, page: int, **fields: object) -> dict[str, Any]:
    with editing(pipeline, page):
        pipeline.library.update(page, **fields)
    return {}


@contextmanager
def editing(pipeline: Pipeline, page: int | None) -> Iterator[None]:
    with pipeline.pens.settled(page):
        yield
    pipeline.saver.flush()


def in_use(pipeline: Pipeline, page: int) -> PageInfo:
    info = pipeline.library.info(page)
    if info.binned:
        raise RequestError(Code.CONFLICT, f"page {page} is in the bin; restore it first")
    return info


def _of_ink(pipeline: Pipeline, page: int) -> PageInfo:
    if (info := in_use(pipeline, page)).scan:
        raise RequestError(Code.CONFLICT, f"page {page} is a scan, which takes ink only as annotations")
    return info


def check_size(strokes: Sequence[Stroke]) -> None:
    if len(strokes) > MAX_PAGE_STROKES or sum(map(len, strokes)) > MAX_PAGE_POINTS:
        raise RequestError(
            Code.TOO_LARGE, f"a page may have {MAX_PAGE_STROKES:,} strokes and {MAX_PAGE_POINTS:,} points"
        )


def _line(line: ReadLine, view: View) -> dict[str, Any]:
    words = [
        {"text": word.text, "strokes": view.ids(word.strokes), "box": list(word.box)}
        | ({"corrected": True} if word.fixed else {})
        for word in line.words
    ]
    return {"text": line.text, "box": list(line.box), "words": words}


def _summary(pipeline: Pipeline, info: PageInfo, annotations: Sequence[Annotation]) -> dict[str, Any]:
    summary: dict[str, Any] = {
        "page": info.page,
        "notebook": info.notebook,
        "title": info.title,
        "strokes": info.strokes,
        "revision": _picture_revision(pipeline, info, annotations),
    }
    if info.address is not None:
        summary["address"] = info.address
    if info.rotation:
        summary["rotation"] = info.rotation
    if info.background:
        summary["background"] = {"box": list(info.background.box), "pixels": list(info.background.pixels)}
    if info.scan:
        summary["scan"] = True
        summary["background"]["millimetres"] = info.scan.millimetres
        if typed := pipeline.library.edits(info.page).transcriptions:
            summary["authors"] = sorted(each.author for each in typed)
    return summary


def _picture_revision(pipeline: Pipeline, info: PageInfo, annotations: Sequence[Annotation]) -> int:
    """Made from all that is drawn, so it holds across restarts and restores."""
    drawn = [(a.revision, a.kind, *a.box, a.offset, a.hidden) for a in annotations]
    sheet = __version__, pipeline.library.revision(info), info.rotation, info.background
    return zlib.crc32(msgpack.packb([sheet, drawn]))
