"""Finds the page of the library that an imported page would repeat."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from inkd.ink import Stroke
from inkd.service.library import Library
from inkd.service.right_of_way import GivingWay
from inkd.store import Annotation, PageInfo


def fingerprint(info: PageInfo, stored: Sequence[Stroke], annotations: Sequence[Annotation]) -> str:
    """Of the ink as the store rounds it. Without ink, of whatever else the page has."""
    digest = hashlib.blake2b(digest_size=16)
    for stroke in GivingWay(stored):
        digest.update(f"{len(stroke)} {stroke.t is None}".encode())
        for channel in (stroke.x, stroke.y, stroke.t):
            digest.update(b"" if channel is None else channel.tobytes())
    if not stored:
        notes = [(each.box, each.text, each.ink) for each in annotations]
        digest.update(repr((info.title, info.background, notes)).encode())
    return digest.hexdigest()


class Twins:
    """Only pages with as many strokes are read. A receipt finds a page that has changed since its import."""

    def __init__(self, library: Library) -> None:
        self._library = library
        self._by_count: dict[int, list[PageInfo]] = defaultdict(list)
        for info in library.pages():
            self._by_count[info.strokes].append(info)

    def find(self, strokes: int, wanted: str) -> int | None:
        imported = self._library.find(self._library.receipt(_receipt(wanted)) or 0)
        if imported and not imported.binned:
            return imported.page
        alike = self._by_count[strokes]
        return next((info.page for info in alike if _of_page(self._library, info) == wanted), None)

    def remember(self, page: int, imported: str) -> None:
        self._library.put_receipt(_receipt(imported), page)


@lru_cache(maxsize=20_000)
def _of_page(library: Library, info: PageInfo) -> str:
    return fingerprint(info, library.strokes(info.page), library.annotations.on(info.page))


def _receipt(fingerprint: str) -> str:
    return f"import {fingerprint}"
