"""Finds the page of the library that an imported page would repeat."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from inkd.documents import DocumentError
from inkd.ink import Stroke
from inkd.service.library import Library
from inkd.service.pipeline import Pipeline
from inkd.service.right_of_way import GivingWay
from inkd.service.spool import SpooledPage
from inkd.store import Annotation, Background, Edits, PageInfo

_Start = tuple[float, float] | None


def fingerprint(
    info: PageInfo, stored: Sequence[Stroke], annotations: Sequence[Annotation], edits: Edits
) -> str:
    """Of the ink as the store rounds it. Without ink, of whatever else the page has."""
    digest = hashlib.blake2b(digest_size=16)
    for stroke in GivingWay(stored):
        digest.update(f"{len(stroke)} {stroke.t is None}".encode())
        for channel in (stroke.x, stroke.y, stroke.t):
            digest.update(b"" if channel is None else channel.tobytes())
    if not stored:
        notes = [(each.box, each.text, each.ink) for each in annotations]
        digest.update(repr((info.title, info.background, notes, sorted(edits.transcriptions))).encode())
    return digest.hexdigest()


class Twins:
    """Only pages that have as many strokes and begin at the same point are read.

    A receipt finds a page that has changed since its import.
    """

    def __init__(self, pipeline: Pipeline) -> None:
        self._pipeline, self._library = pipeline, pipeline.library
        self._pictures: dict[Background, str | None] = {}
        self._by_start: dict[int, dict[_Start, list[PageInfo]]] = {}
        self._by_count: dict[int, list[PageInfo]] = defaultdict(list)
        for info in self._library.pages():
            self._by_count[info.strokes].append(info)

    def find(self, page: SpooledPage) -> int | None:
        imported = self._library.find(self._library.receipt(_receipt(page.fingerprint)) or 0)
        if imported and not imported.binned:
            return imported.page
        for info in self._alike(page):
            if _of_page(self._library, info) == page.fingerprint or self._was_exported_as(info, page):
                return info.page
        return None

    def remember(self, page: int, imported: str) -> None:
        self._library.put_receipt(_receipt(imported), page)

    def _alike(self, page: SpooledPage) -> list[PageInfo]:
        if (count := page.info.strokes) not in self._by_start:
            self._by_start[count] = defaultdict(list)
            for info in GivingWay(self._by_count[count]):
                start = self._library.first_point(info.page) if count else None
                self._by_start[count][_rounded(start)].append(info)
        return self._by_start[count][_rounded(page.first_point)]

    def _was_exported_as(self, info: PageInfo, copy: SpooledPage) -> bool:
        """The copy of a document's page holds a picture of it, and not the document."""
        ours, theirs = info.background, copy.info.background
        if info.strokes or not ours or not theirs or (info.title, ours.box) != (copy.info.title, theirs.box):
            return False
        if _identities(self._library.annotations.on(info.page)) != _identities(copy.annotations):
            return False
        if not set(copy.edits.transcriptions) <= set(self._library.edits(info.page).transcriptions):
            return False
        return self._digest_of_picture(ours) == theirs.document.partition(".")[0]

    def _digest_of_picture(self, background: Background) -> str | None:
        if background not in self._pictures:
            original = self._pipeline.store.originals.path(background.document)
            try:
                picture, _ = self._pipeline.darkroom.draw(original, background, None)
                self._pictures[background] = hashlib.sha256(picture).hexdigest()
            except DocumentError:  # The original is damaged, so the copy is worth having.
                self._pictures[background] = None
        return self._pictures[background]


def _rounded(point: complex | None) -> _Start:
    """To the store's finest grid."""
    return None if point is None else (round(point.real, 4), round(point.imag, 4))


def _identities(annotations: Sequence[Annotation]) -> list[tuple[int, str, str]]:
    """What names them in a copy, where the ink of a moved one is rounded anew."""
    return [(each.created, each.kind, each.text) for each in annotations]


@lru_cache(maxsize=20_000)
def _of_page(library: Library, info: PageInfo) -> str:
    return fingerprint(
        info, library.strokes(info.page), library.annotations.on(info.page), library.edits(info.page)
    )


def _receipt(fingerprint: str) -> str:
    return f"import {fingerprint}"
