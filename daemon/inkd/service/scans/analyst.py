"""Keeps each scan's analysis and reading in step with its page, apart from the ink's processor."""

import logging
import threading
import zlib
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import lru_cache, partial
from typing import TYPE_CHECKING, NamedTuple

import msgpack

from inkd.ink import Box, Line, Word
from inkd.service.backlog import Backlog
from inkd.service.errors import Code, RequestError
from inkd.service.journal import Journal
from inkd.service.library import Library
from inkd.service.scans import NICENESS, jobs, missing_extra, require_extra, texts
from inkd.service.scans.cache import Cache
from inkd.service.scans.picture import Frame, Picture
from inkd.service.worker import Abandoned, RestingWorker, Worker, WorkerError, cause_of
from inkd.store import INDEX, PageInfo, Store

if TYPE_CHECKING:
    from inkd.scans.result import Analysis

log = logging.getLogger(__name__)

_SECONDS = 600
_ANALYSES_IN_MEMORY = 200


class Analysed(NamedTuple):
    analysis: "Analysis"
    frame: Frame


class Analyst:
    """With `wait`, what is missing is made now; without, it is left out and made in its turn."""

    def __init__(self, store: Store, library: Library, journal: Journal) -> None:
        self.backlog = Backlog()
        self._store, self._library, self._journal = store, library, journal
        self._cache = Cache(store.folder / INDEX / "scans")
        self._worker = RestingWorker(Worker(NICENESS, _SECONDS))
        self._turns = ThreadPoolExecutor(1, "scans")
        self._failures: dict[tuple[str, str], str] = {}
        self._problems: dict[int, str] = {}
        self.changes: Counter[int] = Counter()
        """How often something was made for each page."""
        self._unpacked = lru_cache(_ANALYSES_IN_MEMORY)(self._unpack)
        self._thread = threading.Thread(target=self._run, name="analyst", daemon=True)

    def start(self) -> None:
        self.schedule_all()
        self._thread.start()

    def give_up(self) -> None:
        self.backlog.close()
        self._worker.abandon()

    def stop(self) -> None:
        self.give_up()
        self._thread.join()
        self._turns.shutdown()
        self._worker.close()

    def schedule(self, page: int) -> None:
        """The page is new or has changed."""
        if (info := self._library.find(page)) and info.scan and not info.binned:
            self.backlog.add_imported(page)

    def schedule_all(self, notebook: str | None = None) -> None:
        for info in self._library.pages(notebook):
            self.schedule(info.page)

    def picture(self, info: PageInfo) -> Picture:
        assert info.scan
        return Picture(
            self._store.originals.path(info.scan.document), info.scan.number, info.scan.pixels, info.rotation
        )

    def analysis(self, info: PageInfo, wait: bool) -> Analysed | None:
        """Raises RequestError if it is waited for and cannot be made."""
        picture = self.picture(info)
        with suppress(LookupError):
            return self._unpacked(picture)
        if self._derived(info, *_analysis_key(picture), partial(jobs.analyse, picture), wait) is None:
            return None
        return self._unpacked(picture)

    def lines(self, info: PageInfo, wait: bool, author: str = "") -> list[Line]:
        """The author's transcription, or else blank boxes: the page's own, or those that were found."""
        edits = self._library.edits(info.page)
        if typed := edits.transcription(author):
            return typed.lines()
        if own := edits.transcription():
            boxes = [(line.box, [word.box for word in line.words]) for line in own.lines()]
        else:
            boxes = []
            with suppress(RequestError):
                if found := self.analysis(info, wait):
                    place = found.frame.on_page
                    boxes = [(place(line), list(map(place, words))) for line, words in found.analysis.lines]
        return [Line("", line, [Word("", box) for box in words]) for line, words in boxes]

    def reading(self, info: PageInfo, lines: list[Line], wait: bool) -> texts.Reading | None:
        """Of the page's own lines, by its notebook's model."""
        model = self._store.models.stamp(info.notebook)
        if model is None or not any(map(texts.is_open, lines)):
            return None
        picture, boxes = self.picture(info), [[word.box for word in line.words] for line in lines]
        stamp = f"{_analysis_key(picture)} {model} {zlib.crc32(repr(_whole(boxes)).encode())}"
        job = partial(jobs.read, picture, self._store.models.path(info.notebook), model, boxes)
        with suppress(RequestError):
            if packed := self._derived(info, f"{info.page}.reading", stamp, job, wait):
                return list(msgpack.unpackb(packed))
        return None

    def _unpack(self, picture: Picture) -> Analysed:
        from inkd.scans.result import Analysis

        if (packed := self._cache.get(*_analysis_key(picture))) is None:
            raise LookupError  # Which is not remembered.
        turn, analysis = msgpack.unpackb(packed)
        return Analysed(Analysis.from_bytes(analysis), Frame(picture.pixels, turn))

    def _derived(
        self, info: PageInfo, name: str, stamp: str, job: Callable[[], object], wait: bool
    ) -> bytes | None:
        if (found := self._cache.get(name, stamp)) is not None:
            return found
        if wait:
            require_extra()
            return self._turns.submit(self._make, info, name, stamp, job).result()
        if (name, stamp) not in self._failures and not missing_extra():
            self.schedule(info.page)
        return None

    def _make(self, info: PageInfo, name: str, stamp: str, job: Callable[[], object]) -> bytes:
        if (found := self._cache.get(name, stamp)) is not None:
            return found
        if (name, stamp) not in self._failures:
            try:
                result = self._worker.call(job)
            except Abandoned as error:
                raise RequestError(Code.BUSY, str(error)) from None
            except WorkerError as error:
                self._failures[name, stamp] = cause_of(error)
                log.error("page %d cannot be read: %s", info.page, cause_of(error))
            else:
                self._cache.put(name, stamp, packed := bytes(msgpack.packb(result)))
                self.changes[info.page] += 1
                self._problems.pop(info.page, None)
                return packed
        self._problems[info.page] = problem = (
            f"page {info.page} cannot be read: {self._failures[name, stamp]}"
        )
        raise RequestError(Code.INTERNAL, problem)

    def notice_for(self, page: int) -> dict[str, str]:
        """For a reply: why the scan may lack its lines or its text."""
        problem = missing_extra() or self._problems.get(page)
        return {"notice": problem} if problem else {}

    def retry(self) -> None:
        """After an import, which may have repaired a damaged original."""
        self._failures = {}

    def _run(self) -> None:
        for page in self.backlog:
            try:
                with suppress(RequestError):
                    self._process(self._library.info(page))
            except Exception as error:
                log.error("page %d cannot be processed, so searches may miss it: %s", page, error)

    def _process(self, info: PageInfo) -> None:
        if info.binned:
            return
        made, picture = self.changes[info.page], self.picture(info)
        self._derived(info, *_analysis_key(picture), partial(jobs.analyse, picture), True)
        if self._store.models.stamp(info.notebook):
            self.reading(info, self.lines(info, True), True)
        if self.changes[info.page] != made:
            self._journal.publish("page", {"page": info.page})


def _analysis_key(picture: Picture) -> tuple[str, str]:
    from inkd.scans.result import VERSION

    width, height = picture.pixels
    return f"{picture.path.stem}-{picture.number}-{width}x{height}-{picture.rotation}.analysis", str(VERSION)


def _whole(lines: list[list[Box]]) -> list[list[list[int]]]:
    return [[list(map(round, box)) for box in line] for line in lines]
