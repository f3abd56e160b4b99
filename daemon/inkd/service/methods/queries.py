"""Methods that take a query: searches and watches."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from inkd.ink import Box, Stroke, bounds
from inkd.search import Hit, Query, QueryError
from inkd.service import placing
from inkd.service.annotations import index_key, is_annotation_key
from inkd.service.errors import Code, RequestError, quoted
from inkd.service.parameters import Region
from inkd.service.pipeline import Pipeline
from inkd.store import StoredWatch, StoreError

DEFAULT_LIMIT = 20
_LEAST_SHARE_OF_BOX = 0.1


def search(
    pipeline: Pipeline,
    *,
    ink: list[Stroke] | None = None,
    region: Region | None = None,
    text: str | None = None,
    notebook: str | None = None,
    method: str = "auto",
    threshold: float | None = None,
    grid: float | None = None,
    limit: int = DEFAULT_LIMIT,
    deleted: bool = False,
) -> dict[str, Any]:
    example = _query_ink(pipeline, ink, region, text)
    if notebook is not None and notebook not in pipeline.library.notebooks():
        raise RequestError(Code.NOT_FOUND, f"there is no notebook {quoted(notebook)}")
    if region and not example:
        if method != "auto" or grid is not None:
            raise RequestError(Code.BAD_PARAMETER, "a word on a scan is searched only by the method auto")
        info = pipeline.library.info(region.page)
        hits = pipeline.scan_finder.by_example(info, region.box, notebook, limit, threshold) if limit else []
        return {"hits": [hit.to_wire() for hit in hits]}
    query = Query(example, method, threshold, grid, text)
    # Strokes are announced before their page is; but a full disk must not stop a search.
    if not pipeline.library.saved:
        with suppress(StoreError):
            pipeline.saver.flush()
    pipeline.backlog.wait(everything=False)
    on_scans = pipeline.scan_finder.by_text(query, notebook) if text else None
    try:
        hits = pipeline.index.search(query, _keys_in(pipeline, notebook), limit, deleted) if limit else []
    except QueryError:
        if on_scans is None:
            raise
        hits = []  # Scans can hold symbols and scripts that ink is never read as.
    if on_scans:
        hits = sorted(hits + on_scans, key=lambda hit: -hit.score)[:limit]
    return {"hits": list(filter(None, (_hit_to_wire(pipeline, hit) for hit in hits)))}


def add_watch(
    pipeline: Pipeline,
    *,
    name: str,
    ink: list[Stroke] | None = None,
    region: Region | None = None,
    text: str | None = None,
    notebook: str | None = None,
    method: str = "auto",
    threshold: float | None = None,
    grid: float | None = None,
) -> dict[str, Any]:
    example = _query_ink(pipeline, ink, region, text)
    if region and not example:
        raise RequestError(Code.BAD_PARAMETER, "a watch needs ink or text, not a word on a scan")
    watch = StoredWatch(name, example, method, threshold, grid, notebook, text)
    if example:
        pipeline.backlog.wait(everything=False)  # The watch calibrates against the pages so far.
    else:
        pipeline.capture.drain()  # What the pen wrote before is not news.
    return {"watch": pipeline.watchlist.add(watch)}


def list_watches(pipeline: Pipeline) -> dict[str, Any]:
    return {
        "watches": [
            {"watch": number, **vars(watch), "ink": [stroke.to_wire() for stroke in watch.ink]}
            for number, watch in pipeline.watchlist.all().items()
        ]
    }


def remove_watch(pipeline: Pipeline, *, watch: int | str) -> dict[str, Any]:
    pipeline.watchlist.remove(watch)
    return {}


def _keys_in(pipeline: Pipeline, notebook: str | None) -> set[int] | None:
    if notebook is None:
        return None
    pages = {info.page for info in pipeline.library.pages(notebook)}
    return pages | {index_key(each) for each in pipeline.library.annotations.all() if each.page in pages}


def _hit_to_wire(pipeline: Pipeline, hit: Hit) -> dict[str, object] | None:
    if not is_annotation_key(hit.page):
        return hit.to_wire()
    found = pipeline.library.annotations.indexed_as(hit.page)
    if found is None or found.binned:
        return None
    count = len(found.strokes())
    written = [number for number in hit.strokes if number < count]
    inked = hit.box.scaled(1 / pipeline.library.info(found.page).unit)
    box = placing.shifted_box(inked if len(written) == len(hit.strokes) else found.box, *found.offset)
    placed = replace(hit, page=found.page, strokes=written, box=box)
    return {**placed.to_wire(), "annotation": found.annotation}


def _fills(strokes: list[Stroke], box: Box) -> bool:
    """A tick or an underline on a scanned word is not what was selected."""
    if not strokes:
        return False
    inked = bounds(strokes)
    return inked.width * inked.height >= _LEAST_SHARE_OF_BOX * box.width * box.height


def _query_ink(
    pipeline: Pipeline, ink: list[Stroke] | None, region: Region | None, text: str | None
) -> list[Stroke]:
    """In millimetres. There is none for typed text, or for a word on a scan."""
    match ink, region, text:
        case list(), None, None:
            return ink
        case None, Region(page, box, view), None:
            info = pipeline.library.info(page)
            layers = [
                placing.strokes_of(each) for each in pipeline.library.annotations.on(page) if not each.hidden
            ]
            if not info.scan:
                snapshot, shown, _ = pipeline.processor.read(page, original=view == "original")
                layers.insert(0, list(shown.strokes(snapshot.strokes)))
            caught = ([stroke for stroke in layer if stroke.share_inside(box) >= 0.5] for layer in layers)
            # Writing on top of other writing is not one word with it.
            inside = max(caught, key=lambda strokes: sum(map(len, strokes)), default=[])
            if info.scan:
                return [stroke.scaled(info.unit) for stroke in inside] if _fills(inside, box) else []
            if inside:
                return inside
            raise RequestError(Code.BAD_PARAMETER, f"no stroke of page {page} lies in the box {list(box)}")
        case None, None, str():
            return []
    raise RequestError(Code.BAD_PARAMETER, "a query needs exactly one of ink, region and text")
