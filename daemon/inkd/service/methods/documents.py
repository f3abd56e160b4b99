"""Methods on images and PDFs, which become scans or the backgrounds of pages."""

import io
import tempfile
import threading
from collections.abc import Callable
from typing import IO, Any

from inkd.documents import HEAD_BYTES, MAX_BYTES, DocumentError, Sheet, extension_of
from inkd.ink import Box
from inkd.service.errors import Code, RequestError
from inkd.service.library import DEFAULT_NOTEBOOK
from inkd.service.methods.pages import welcome
from inkd.service.pipeline import Pipeline
from inkd.service.scans import missing_extra
from inkd.store import Background, PageInfo, Transaction, explained

_adding = threading.Lock()


def begin(pipeline: Pipeline) -> dict[str, Any]:
    """For a file that is too large for one request."""
    with explained("receive the document"):
        return {"transfer": pipeline.documents.add(tempfile.TemporaryFile(dir=pipeline.store.folder))}


def write(pipeline: Pipeline, *, transfer: int, data: bytes) -> dict[str, Any]:
    with explained("receive the document"), pipeline.documents.using(transfer) as upload:
        if fits := upload.tell() + len(data) <= MAX_BYTES:
            upload.write(data)
    if not fits:
        pipeline.documents.end(transfer)
        raise RequestError(Code.TOO_LARGE, f"a document may have {MAX_BYTES:,} bytes")
    return {}


def add(
    pipeline: Pipeline,
    *,
    data: bytes | None = None,
    transfer: int | None = None,
    notebook: str = DEFAULT_NOTEBOOK,
    title: str | None = None,
    use: str = "background",
    again: bool = False,
) -> dict[str, Any]:
    if (data is None) == (transfer is None):
        raise RequestError(Code.BAD_PARAMETER, "a document needs exactly one of data and transfer")
    with (
        io.BytesIO(data or b"") if transfer is None else pipeline.documents.take(transfer) as source,
        _adding,
    ):
        try:
            return _add(pipeline, source, notebook, title or None, use, again)
        except DocumentError as error:
            raise RequestError(Code.BAD_PARAMETER, str(error)) from None


def add_scan(
    pipeline: Pipeline, *, image: bytes, notebook: str = DEFAULT_NOTEBOOK, title: str | None = None
) -> dict[str, Any]:
    """Like `page.add`, it adds a page even if the library has its twin."""
    added = add(pipeline, data=image, notebook=notebook, title=title, use="scan", again=True)
    del added["known"]
    return {"page": added["pages"][0], **added}


def background(pipeline: Pipeline, *, page: int, width: int | None = None) -> dict[str, Any]:
    if (shown := pipeline.library.info(page).background) is None:
        raise RequestError(Code.NOT_FOUND, f"page {page} has no background")
    try:
        image, kind = pipeline.darkroom.draw(pipeline.store.originals.path(shown.document), shown, width)
    except DocumentError as error:
        fault = pipeline.store.originals.fault(shown.document)
        cause = f"{fault}; import the same file again to repair it" if fault else error
        raise RequestError(Code.STORAGE, f"the background of page {page} cannot be shown: {cause}") from None
    return {"image": image, "type": kind}


def _add(
    pipeline: Pipeline, source: IO[bytes], notebook: str, title: str | None, use: str, again: bool
) -> dict[str, Any]:
    source.seek(0)
    head = source.read(HEAD_BYTES)
    if (extension := extension_of(head)) is None:
        raise DocumentError("the file is not a PNG, JPEG, TIFF or PDF" if head else "the file is empty")
    source.seek(0)
    with pipeline.store.originals.draft(source, extension) as draft:
        sheets = pipeline.darkroom.measure(draft)
        is_scan = pipeline.darkroom.looks_scanned(draft) if use == "auto" else use == "scan"
        pipeline.store.originals.keep(draft)
    pipeline.analyst.retry()
    present = {} if again else _pages_of(pipeline, draft.name, use, binned=False)
    # Pages that the owner threw out of a document stay out; those that a recovery lost come back.
    thrown_out = _pages_of(pipeline, draft.name, use, binned=True) if present else {}
    infos = []
    for place, sheet in enumerate(sheets, 1):
        if sheet.number not in present and sheet.number not in thrown_out:
            numbered = f"{title} ({place}/{len(sheets)})" if title and len(sheets) > 1 else title
            info = pipeline.library.allot(notebook, numbered, None)
            infos.append(info._replace(background=_background(draft.name, sheet, is_scan)))
            present[sheet.number] = info.page
    if infos:
        _save(pipeline, infos)
    return {"pages": [present[number] for number in sorted(present)], "known": not infos} | (
        {"notice": advice} if is_scan and (advice := missing_extra()) else {}
    )


def _pages_of(pipeline: Pipeline, document: str, use: str, binned: bool) -> dict[int, int]:
    """By their number in the document."""
    return {
        info.background.number: info.page
        for info in pipeline.library.pages(binned=binned)
        if info.background and info.background.document == document
        if use in ("auto", "scan" if info.scan else "background")
    }


def _background(document: str, sheet: Sheet, is_scan: bool) -> Background:
    width, height = (round(side, 3) for side in sheet.millimetres)
    if is_scan:
        box = Box(0.0, 0.0, *map(float, sheet.pixels))
        return Background(document, sheet.number, box, sheet.pixels, (width, height))
    return Background(document, sheet.number, Box(0.0, 0.0, width, height), sheet.pixels)


def _save(pipeline: Pipeline, infos: list[PageInfo]) -> None:
    def put_pages(transaction: Transaction) -> None:
        for info in infos:
            transaction.put_page(info, 0)

    pipeline.saver.add_pages(infos, put_pages)
    for info in infos:
        welcome(pipeline, info)


METHODS: dict[str, Callable[..., dict[str, Any]]] = {
    "document.add": add,
    "document.begin": begin,
    "document.write": write,
    "page.background": background,
    "scan.add": add_scan,
}
