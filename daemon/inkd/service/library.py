"""The pages as they are now. Changes happen here, in memory, and the saver takes them to disk."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, NamedTuple

from inkd.ink import Stroke
from inkd.scripts import SCRIPTS
from inkd.service.annotations import Annotations
from inkd.service.changes import Changes, PageChange
from inkd.service.errors import Code, RequestError
from inkd.service.open_strokes import OpenStrokes, Point
from inkd.store import Edits, NotebookSettings, PageInfo, Store, new_revision

DEFAULT_NOTEBOOK = "default"
_OPEN_PAGES = 8


@dataclass
class _OpenPage:
    strokes: list[Stroke]
    saved: int | None
    """How many strokes are on disk, or None if what is there must be replaced."""
    announced: int
    on_disk: int
    """How many strokes the last save that worked left there."""
    withheld: int | None = None
    """Strokes from this id on may yet move to another page: they are saved, but not announced."""


class Snapshot(NamedTuple):
    """A page at one moment."""

    info: PageInfo
    strokes: list[Stroke]
    edits: Edits
    settings: NotebookSettings

    @property
    def revision(self) -> int:
        return _revision(self.info, self.settings)


def _revision(info: PageInfo, settings: NotebookSettings) -> int:
    revision = info.revision | SCRIPTS.index(settings.script) << 32
    return revision if settings.marks else ~revision


def address_source(address: str) -> str:
    return f"address {address}"


class Library:
    """Thread-safe, and no method waits for a write. A route says on which page a source's ink goes."""

    def __init__(self, store: Store, on_unsaved: Callable[[], None], on_page: Callable[[int], None]) -> None:
        self._store, self._on_unsaved, self._on_page = store, on_unsaved, on_page
        self.on_move: Callable[[int, range, int, int], None] = lambda page, ids, to, first: None
        """Told, as part of the change, that some strokes of a page went to another, from id `first` on."""
        self._lock = threading.RLock()
        self._pages = {info.page: info for info in store.pages()}
        self._last_page = max([store.counter("page"), *self._pages])
        self._notebooks = store.notebooks() | {DEFAULT_NOTEBOOK}
        self._routes = store.routes()
        self._pen_notebooks = store.pen_notebooks()
        self._receipts = store.receipts()
        self._edits = store.edits()
        self._settings = store.notebook_settings()
        self.annotations = Annotations(store.annotations(), self._lock, self._changed)
        self._open_strokes = OpenStrokes()
        self._open: dict[int, _OpenPage] = {}
        self._unsaved_pages: set[int] = set()
        self._unsaved_routes: set[str] = set()
        self._unsaved_receipts: set[str] = set()
        self._unsaved_settings = False

    def find(self, page: int) -> PageInfo | None:
        return self._pages.get(page)

    def info(self, page: int) -> PageInfo:
        if (info := self.find(page)) is None:
            raise RequestError(Code.NOT_FOUND, f"there is no page {page}")
        return info

    def pages(self, notebook: str | None = None, binned: bool = False) -> list[PageInfo]:
        with self._lock:
            pages = list(self._pages.values())
        chosen = [p for p in pages if p.binned == binned and (notebook is None or notebook == p.notebook)]
        return sorted(chosen, key=attrgetter("page"))

    def totals(self) -> dict[str, int]:
        with self._lock:
            counts = [info.strokes for info in self._pages.values() if not info.binned]
        return {"pages": len(counts), "strokes": sum(counts)}

    def unsaved_strokes(self) -> int:
        with self._lock:
            return sum(max(0, len(page.strokes) - page.on_disk) for page in self._open.values())

    def notebooks(self) -> set[str]:
        with self._lock:
            return self._notebooks.copy()

    def strokes(self, page: int) -> list[Stroke]:
        with self._lock:
            if page in self._open:
                return self._open[page].strokes.copy()
        return self._store.strokes(page)

    def first_point(self, page: int) -> complex | None:
        with self._lock:
            if (opened := self._open.get(page)) and opened.strokes:
                return complex(opened.strokes[0].x[0], opened.strokes[0].y[0])
        return self._store.first_point(page)

    def snapshot(self, page: int) -> Snapshot:
        while True:  # Capture needs the lock, so it is not held while the disk is read.
            with self._lock:
                info, edits = self.info(page), self.edits(page)
                settings = self.settings(info.notebook)
                if page in self._open:
                    return Snapshot(info, self.strokes(page), edits, settings)
            strokes = self._store.strokes(page)
            with self._lock:
                if self.find(page) is info:
                    return Snapshot(info, strokes, edits, settings)

    def revision(self, info: PageInfo) -> int:
        """Differs whenever what is derived from the page would."""
        return _revision(info, self.settings(info.notebook))

    def edits(self, page: int) -> Edits:
        return self._edits.get(page, Edits())

    def edit(self, page: int, **fields: Any) -> None:
        with self._lock:
            self._edits[page] = self.edits(page)._replace(**fields)
            self.update(page, revision=new_revision())

    def settings(self, notebook: str) -> NotebookSettings:
        return self._settings.get(notebook, NotebookSettings())

    def set_notebook(self, notebook: str, **settings: Any) -> None:
        with self._lock:
            self._settings = {**self._settings, notebook: self.settings(notebook)._replace(**settings)}
            self._notebooks.add(notebook)
            self._unsaved_settings = True
        self._on_unsaved()

    def withheld(self, page: int) -> int | None:
        opened = self._open.get(page)
        return opened.withheld if opened else None

    def routed(self, source: str) -> int | None:
        info = self._pages.get(self._routes.get(source, 0))
        return None if info is None or info.binned else info.page

    def sources(self) -> list[str]:
        with self._lock:
            return list(self._routes)

    def pen_notebook(self, device: str) -> str:
        notebooks = self._pen_notebooks
        return notebooks.get(device) or notebooks.get("", DEFAULT_NOTEBOOK)

    def name_notebook(self, notebook: str) -> None:
        with self._lock:
            self._notebooks.add(notebook)

    def set_pen_notebook(self, device: str | None, notebook: str) -> None:
        """Choose where new pages go, for one pen or for all."""
        with self._lock:
            self._pen_notebooks = {**self._pen_notebooks, device: notebook} if device else {"": notebook}
            self._notebooks.add(notebook)
            self._unsaved_settings = True
        self._on_unsaved()

    def route(self, source: str, page: int | None) -> None:
        with self._lock:
            if page is None:
                self._routes.pop(source, None)
            else:
                self._routes[source] = page
            self._unsaved_routes.add(source)
        self._on_unsaved()

    def receipt(self, key: str) -> Any:
        return self._receipts.get(key)

    def put_receipt(self, key: str, value: object) -> None:
        """Note that some ink was taken in, as plain data for msgpack. Call it `together` with that ink."""
        with self._lock:
            self._receipts[key] = value
            self._unsaved_receipts.add(key)
        self._on_unsaved()

    @contextmanager
    def together(self) -> Iterator[None]:
        """The block's changes reach the disk in one transaction. Capture waits for it: keep it short."""
        with self._lock:
            yield

    def allot(self, notebook: str, title: str | None, address: str | None, strokes: int = 0) -> PageInfo:
        """Describe a page under a new id. It is not in the library until it is adopted or created."""
        with self._lock:
            self._last_page += 1
            return PageInfo(self._last_page, notebook, title, address, strokes, new_revision())

    def adopt(self, info: PageInfo) -> None:
        """Take in a page that is already on disk."""
        with self._lock:
            self._pages[info.page] = info
            self._notebooks.add(info.notebook)

    def create(self, notebook: str, title: str | None = None, address: str | None = None) -> int:
        with self._lock:
            info = self.allot(notebook, title, address)
            self._open[info.page] = _OpenPage([], saved=0, announced=0, on_disk=0)
            self._put(info)
        return info.page

    def extend_open_stroke(self, device: str, point: Point, address: str | None) -> bool:
        with self._lock:
            begins = self._open_strokes.extend(device, point, address)
        self._on_unsaved()
        return begins

    def append(self, page: int, strokes: Sequence[Stroke], closing: str | None = None) -> list[Stroke]:
        """Returns all the strokes of the page. They take the place of the open stroke of device `closing`."""
        with self._lock:
            ink = self._opened(page).strokes
            ink.extend(strokes)
            if closing is not None:
                self._open_strokes.close(closing)
            self.update(page, strokes=len(ink), revision=new_revision())
            return ink.copy()

    def withhold(self, page: int, first: int | None) -> None:
        """Announce no strokes from `first` on; None lets them go."""
        with self._lock:
            self._opened(page).withheld = first
            self._unsaved_pages.add(page)
        self._on_unsaved()

    def update(self, page: int, **fields: Any) -> None:
        with self._lock:
            self._put(self.info(page)._replace(**fields))

    def split(self, page: int, at: int, title: str | None) -> int:
        """Move the strokes from `at` on to a new page, where the page's pens go on writing."""
        with self._lock:
            info, opened = self.info(page), self._opened(page)
            new = self.create(info.notebook, title, info.address)
            self.append(new, opened.strokes[at:])
            del opened.strokes[at:]
            opened.saved, opened.announced, opened.withheld = None, min(opened.announced, at), None
            self._edits[page], self._edits[new] = self.edits(page).parted(at)
            self.update(page, strokes=at, revision=new_revision())
            self.on_move(page, range(at, info.strokes), new, 0)
            self._reroute(page, new)
        return new

    def merge(self, page: int, other: int) -> None:
        with self._lock:
            kept, gone = self.info(page), self.info(other)
            self.append(page, self._opened(other).strokes)
            self.update(page, title=kept.title or gone.title, address=kept.address or gone.address)
            if gone.background and not kept.background:
                self.update(page, background=gone.background, rotation=gone.rotation)
            self.annotations.move_to(page, self.annotations.on(other, binned=None))
            new_ids = {n: kept.strokes + n for n in range(gone.strokes)}
            self._edits[page] = self.edits(page).joined(self._edits.pop(other, Edits()).renumbered(new_ids))
            self.on_move(other, range(gone.strokes), page, kept.strokes)
            del self._pages[other], self._open[other]
            self._unsaved_pages.add(other)
            self._reroute(other, page)
        self._on_page(other)

    def reconcile(self) -> None:
        """After a recovery: what is in memory is saved again, and other ink is what the store has left."""
        stored = {info.page: info for info in self._store.pages()}
        stored_edits = self._store.edits()
        with self._lock:
            for page, info in list(self._pages.items()):
                if opened := self._open.get(page):
                    count = len(opened.strokes)
                    opened.saved, opened.announced = None, min(opened.announced, count)
                else:
                    count = stored[page].strokes if page in stored else 0
                if count != info.strokes:
                    self._edits[page] = stored_edits.get(page, Edits())
                    self.update(page, strokes=count, revision=new_revision())
            self._unsaved_pages |= self._pages.keys() | stored.keys()
            self._unsaved_routes |= self._routes.keys()
            self.annotations.save_again(self.annotations.all())
            kept = self._store.receipts()
            self._receipts = {
                key: value
                for key, value in self._receipts.items()
                if key in kept or key in self._unsaved_receipts
            }
            self._unsaved_settings = True

    @property
    def saved(self) -> bool:
        sets = self._unsaved_pages, self._unsaved_routes, self._unsaved_receipts, self._open_strokes.unsaved
        return not (any(sets) or self._unsaved_settings or self.annotations.unsaved)

    @contextmanager
    def saving(self, only_copy: bool = False) -> Iterator[Changes]:
        """Everything unsaved, which stays so if the block raises or only copies it. One thread at a time."""
        with self._lock:
            pages, self._unsaved_pages = self._unsaved_pages, set()
            routes, self._unsaved_routes = self._unsaved_routes, set()
            receipts, self._unsaved_receipts = self._unsaved_receipts, set()
            devices, self._open_strokes.unsaved = self._open_strokes.unsaved, set()
            settings, self._unsaved_settings = self._unsaved_settings, False
            changes = Changes(
                [self._take_change(page) for page in sorted(pages & self._pages.keys())],
                {page for page in pages if page not in self._pages},
                {source: self._routes.get(source) for source in routes},
                self._pen_notebooks if settings else None,
                {key: self._receipts[key] for key in receipts},
                {device: self._open_strokes.so_far(device) for device in devices},
                self._settings if settings else {},
                self.annotations.take_unsaved(),
            )

        def put_back() -> None:
            with self._lock:
                self._open_strokes.unsaved |= devices
                self._unsaved_pages |= pages
                self._unsaved_routes |= routes
                self._unsaved_receipts |= receipts
                self._unsaved_settings |= settings
                self.annotations.save_again(changes.annotations)
                for change in changes.pages:
                    if opened := self._open.get(change.info.page):
                        opened.saved, opened.announced = None, min(opened.announced, change.announce.start)

        try:
            yield changes
        except BaseException:
            put_back()
            raise
        if only_copy:
            put_back()
            return
        with self._lock:
            for change in changes.pages:
                if opened := self._open.get(change.info.page):
                    opened.on_disk = change.info.strokes
            for page in list(self._open)[:-_OPEN_PAGES]:
                if page not in self._unsaved_pages and self._open[page].withheld is None:
                    del self._open[page]

    def _take_change(self, page: int) -> PageChange:
        info, opened = self._pages[page], self._open.get(page)
        if opened is None:
            return PageChange(info, self.edits(page), range(info.strokes, info.strokes))
        announce = range(opened.announced, info.strokes if opened.withheld is None else opened.withheld)
        first = opened.saved or 0
        strokes = None if opened.saved == info.strokes else opened.strokes[first:]
        opened.saved, opened.announced = info.strokes, announce.stop
        return PageChange(info, self.edits(page), announce, first, strokes)

    def _opened(self, page: int) -> _OpenPage:
        """The page's ink, kept in memory as the most recently used."""
        count = self.info(page).strokes
        opened = self._open.pop(page, None)
        self._open[page] = opened or _OpenPage(self._store.strokes(page), count, count, count)
        return self._open[page]

    def _put(self, info: PageInfo) -> None:
        self.adopt(info)
        self._unsaved_pages.add(info.page)
        self._changed(info.page)

    def _changed(self, page: int) -> None:
        self._on_unsaved()
        self._on_page(page)

    def _reroute(self, old: int, new: int) -> None:
        for source in [source for source, page in self._routes.items() if page == old]:
            self.route(source, new)
