"""The pages of a PDF, its bookmarks and its title."""

from typing import Any, BinaryIO

import pydyf

from inkd.formats.overlay import printable
from inkd.formats.pdf_writer.font import BlankFont
from inkd.formats.pdf_writer.objects import ObjectFile
from inkd.formats.pdf_writer.sheet import Sheet
from inkd.ink import Page


class Document:
    def __init__(self, file: BinaryIO) -> None:
        self._objects = ObjectFile(file)
        self._font = BlankFont(self._objects)
        self._tree = self._objects.reserve()
        self._pages: list[bytes] = []
        self._titles: dict[bytes, str] = {}
        self._notebooks: set[str | None] = set()

    def add(self, page: Page) -> None:
        entries = Sheet(page, self._objects, self._font).drawn()
        self._pages.append(self._objects.put({"Type": "/Page", "Parent": self._tree, **entries}))
        self._notebooks.add(page.notebook)
        if page.title:
            self._titles[self._pages[-1]] = page.title

    def finish(self) -> None:
        self._font.finish()
        tree = {"Type": "/Pages", "Kids": pydyf.Array(self._pages), "Count": len(self._pages)}
        catalog = {"Type": "/Catalog", "Pages": self._objects.put(tree, self._tree)}
        if self._titles:
            catalog["Outlines"] = self._bookmarks()
        info = {"Producer": _string("inkd")}
        names = list(self._titles.values() if len(self._pages) == 1 else self._notebooks)
        if len(names) == 1 and names[0]:
            info["Title"] = _string(names[0])
        self._objects.finish(catalog, info)

    def _bookmarks(self) -> bytes:
        root, items = self._objects.reserve(), [self._objects.reserve() for _ in self._titles]
        for at, (page, title) in enumerate(self._titles.items()):
            item: dict[str, Any] = {
                "Title": _string(title),
                "Parent": root,
                "Dest": pydyf.Array([page, "/Fit"]),
            }
            for link, other in (("Prev", at - 1), ("Next", at + 1)):
                if 0 <= other < len(items):
                    item[link] = items[other]
            self._objects.put(item, items[at])
        return self._objects.put({"First": items[0], "Last": items[-1], "Count": len(items)}, root)


def _string(text: str) -> pydyf.String:
    return pydyf.String(printable(text))
