"""Adding many pages as one change: all of them or none, and none that is already here."""

import io
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any

from inkd import ink
from inkd.documents import HEAD_BYTES, MAX_PIXELS, DocumentError, extension_of
from inkd.service.errors import Code, RequestError
from inkd.service.library import DEFAULT_NOTEBOOK
from inkd.service.methods import annotations, pages, scans
from inkd.service.pipeline import Pipeline
from inkd.service.right_of_way import GivingWay
from inkd.service.spool import Spool, SpooledPage
from inkd.service.twins import Twins, fingerprint
from inkd.store import (
    Annotation,
    Background,
    Edits,
    NotebookSettings,
    PageInfo,
    StoredFix,
    StoreError,
    Transaction,
    codec,
    explained,
)

_finishing = threading.Lock()


def begin(pipeline: Pipeline, *, again: bool = False) -> dict[str, Any]:
    with explained("receive the import"):
        return {"transfer": pipeline.imports.add(Spool(pipeline.store.folder, again))}


def add(
    pipeline: Pipeline,
    *,
    transfer: int,
    strokes: list[ink.Stroke],
    notebook: str = DEFAULT_NOTEBOOK,
    title: str | None = None,
    address: str | None = None,
    extras: dict[str, Any] | None = None,
) -> dict[str, Any]:
    with explained("receive the import"), pipeline.imports.using(transfer) as spool:
        pages.check_size(strokes)
        try:
            page = ink.with_extras(ink.Page(strokes), extras or {})
            background = _keep(pipeline, page.background) if page.background else None
        except (ink.InkError, DocumentError) as error:
            raise RequestError(Code.BAD_PARAMETER, f"extras: {error}") from None
        info = PageInfo(0, notebook, title or None, address, len(strokes))
        info = info._replace(rotation=page.rotation, background=background)
        if info.scan and strokes:
            raise RequestError(Code.BAD_PARAMETER, "a scan takes ink only as annotations")
        typed = tuple(scans.checked(info, *each) for each in page.transcriptions.items())
        edits = _edits(page)._replace(transcriptions=typed)
        notes = [_annotation(pipeline, each) for each in page.annotations]
        packed = codec.encode(GivingWay(strokes))
        known_as = fingerprint(info, codec.decode(packed), notes, edits)
        settings = NotebookSettings(page.marks, page.script)
        start = codec.first_point(packed) if strokes else None
        spool.add(SpooledPage(info, edits, notes, settings, known_as, start), packed)
    return {}


def finish(pipeline: Pipeline, *, transfer: int) -> dict[str, Any]:
    library = pipeline.library
    with closing(pipeline.imports.take(transfer)) as spool, _finishing:
        twins, known, new = Twins(pipeline), [], {}
        for place, page in enumerate(spool.pages):
            if not spool.again and (twin := twins.find(page)):
                known.append(twin)
            else:
                new[place] = _numbered(pipeline, page)
        earlier_notebooks = {info.notebook for info in library.pages()}
        _save(pipeline, spool, new)
        for page in new.values():
            twins.remember(page.info.page, page.fingerprint)
            if any(page.edits):
                library.edit(page.info.page, **page.edits._asdict())
            if page.settings != NotebookSettings() and page.info.notebook not in earlier_notebooks:
                library.set_notebook(page.info.notebook, **page.settings._asdict())
            pages.welcome(pipeline, page.info)
    with suppress(StoreError):  # The pages are on disk; the saver tries their receipts again.
        pipeline.saver.flush()
    return {"pages": [page.info.page for page in new.values()], "known": known}


def _keep(pipeline: Pipeline, background: ink.Background) -> Background:
    if (extension := extension_of(background.image[:HEAD_BYTES])) is None:
        raise DocumentError("the background is not an image")
    with pipeline.store.originals.draft(io.BytesIO(background.image), extension) as draft:
        sheet = pipeline.darkroom.measure(draft)[0]
        pipeline.store.originals.keep(draft)
    if background.millimetres:
        # The copy of a large scan is smaller than the scan, whose coordinates still hold.
        width, height = round(background.box.width), round(background.box.height)
        if width * height > MAX_PIXELS:
            raise DocumentError(f"a scan may have {MAX_PIXELS:,} pixels")
        return Background(draft.name, sheet.number, background.box, (width, height), background.millimetres)
    return Background(draft.name, sheet.number, background.box, sheet.pixels)


def _annotation(pipeline: Pipeline, given: ink.Annotation) -> Annotation:
    created = None if given.created is None else int(given.created)
    return annotations.draft(pipeline, page=0, **{**vars(given), "created": created})


def _edits(page: ink.Page) -> Edits:
    fixes = [StoredFix(tuple(sorted(set(fix.strokes))), " ".join(fix.text.split())) for fix in page.fixes]
    fixed = [number for fix in fixes for number in fix.strokes]
    if len(fixed) > len(set(fixed)):
        raise RequestError(Code.BAD_PARAMETER, "extras: two fixes share a stroke")
    return Edits(fixes, frozenset(page.rejected))


def _numbered(pipeline: Pipeline, page: SpooledPage) -> SpooledPage:
    fresh = pipeline.library.allot(page.info.notebook, None, None)
    return page._replace(
        info=page.info._replace(page=fresh.page, revision=fresh.revision),
        annotations=[each._replace(page=fresh.page) for each in page.annotations],
    )


def _save(pipeline: Pipeline, spool: Spool, new: dict[int, SpooledPage]) -> None:
    def write(transaction: Transaction) -> None:
        for place, (info, edits, *_) in new.items():
            transaction.put_page(info, 0)
            transaction.put_edits(info.page, edits)
            if info.strokes:
                transaction.insert_ink(info.page, 0, info.strokes, spool.ink(place))

    notes = [each for page in new.values() for each in page.annotations]
    pipeline.saver.add_pages([page.info for page in new.values()], write, notes)


METHODS: dict[str, Callable[..., dict[str, Any]]] = {
    "import.begin": begin,
    "import.page": add,
    "import.finish": finish,
}
