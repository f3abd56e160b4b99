"""Searches over scans: by a word on one of them, and by typed text."""

from collections.abc import Sequence
from functools import cache

from inkd.ink import Box
from inkd.search import Hit, scan_text
from inkd.search.index import threshold_of
from inkd.search.query import Query
from inkd.service.library import Library
from inkd.service.right_of_way import GivingWay
from inkd.service.scans import texts
from inkd.service.scans.analyst import Analyst
from inkd.store import PageInfo
from inkd.store.models import Models


class Finder:
    def __init__(self, library: Library, models: Models, analyst: Analyst) -> None:
        self._library, self._models, self._analyst = library, models, analyst
        self._vocabularies: dict[int, tuple[object, str]] = {}
        """Of each page, with what it was made from. They spare a search from unpacking every page."""

    def by_example(
        self, info: PageInfo, box: Box, notebook: str | None, limit: int, threshold: float | None
    ) -> list[Hit]:
        source = self._analyst.analysis(info, wait=True)
        assert source
        from inkd.scans import spotting

        scans = {each.page: each for each in self._scans(notebook)}
        ready = {page: self._analyst.analysis(each, wait=False) for page, each in scans.items()}
        self._analyst.backlog.wait(everything=False)
        pages = {
            page: found
            for page, each in scans.items()
            if (found := ready[page] or self._analyst.analysis(each, wait=False))
        }
        least = spotting.DEFAULT_THRESHOLD if threshold is None else threshold
        words = cache(lambda page: self._words(scans[page]) if self._has_text(scans[page]) else [])
        analyses = {page: found.analysis for page, found in pages.items()}
        spots = spotting.search(
            source.analysis, source.frame.upright(box), analyses, limit=limit, threshold=least
        )
        return [
            Hit(page, [], place, float(score), scan_text.context(words(page), place))
            for page, upright, score in spots
            for place in [pages[page].frame.on_page(Box(*map(float, upright)))]
        ]

    def by_text(self, query: Query, notebook: str | None) -> list[Hit] | None:
        """None if no scan there has text."""
        scans = list(filter(self._has_text, self._scans(notebook)))
        if not scans or query.text is None or query.method != "auto":
            return None
        wanted = scan_text.Wanted(texts.in_unicode(query.text), threshold_of(query))
        return [
            hit
            for info in GivingWay(scans)
            if wanted.may_be_in(self._vocabulary(info))
            for hit in wanted.hits(info.page, self._words(info))
        ]

    def _scans(self, notebook: str | None) -> list[PageInfo]:
        return [info for info in self._library.pages(notebook) if info.scan]

    def _has_text(self, info: PageInfo) -> bool:
        return bool(self._library.edits(info.page).transcription() or self._models.stamp(info.notebook))

    def _words(self, info: PageInfo) -> Sequence[Sequence[scan_text.ScanWord]]:
        lines = self._analyst.lines(info, wait=False)
        return texts.words_of(lines, self._analyst.reading(info, lines, wait=False))

    def _vocabulary(self, info: PageInfo) -> str:
        stamp = (
            info.revision,
            info.rotation,
            self._models.stamp(info.notebook),
            self._analyst.changes[info.page],
        )
        known, vocabulary = self._vocabularies.get(info.page, (None, ""))
        if known != stamp:
            vocabulary = scan_text.vocabulary(self._words(info))
            self._vocabularies[info.page] = stamp, vocabulary
        return vocabulary
