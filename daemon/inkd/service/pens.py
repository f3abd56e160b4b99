"""Puts what the pens write on the right pages. It runs on the capture thread and never waits for a write."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from inkd.devices.dock import Dock
from inkd.ink import Stroke
from inkd.service import right_of_way
from inkd.service.journal import Journal
from inkd.service.library import Library, address_source
from inkd.service.page_turn import Sheet, Trial, Verdict
from inkd.service.watchlist import Watchlist
from inkd.store import StoreError

log = logging.getLogger(__name__)

# A pause of this length ends a trial on the evidence so far.
TRIAL_PAUSE_SECONDS = 4.0
_DEVICE_SOURCE = "device "


@dataclass
class _Pen:
    """A pen without page addresses, on its current page."""

    page: int
    sheet: Sheet
    trial: Trial | None = None
    pause: threading.Timer | None = None


def _source(device: str, address: str | None) -> str:
    return _DEVICE_SOURCE + device if address is None else address_source(address)


class Pens:
    """The capture's sink."""

    def __init__(self, library: Library, journal: Journal, watchlist: Watchlist) -> None:
        self._library, self._journal, self._watchlist = library, journal, watchlist
        self._lock = threading.RLock()
        self._pens: dict[str, _Pen] = {}
        self.on_dock: Callable[[Dock], None] = lambda dock: None

    def point(
        self, device: str, x: float, y: float, t: float, pressure: float | None, address: str | None
    ) -> None:
        first = self._library.extend_open_stroke(device, (x, y, t, pressure), address)
        fields = {"device": device, "x": x, "y": y, "t": t, "pressure": pressure, "address": address}
        fields |= {"first": first or None, "page": self._library.routed(_source(device, address))}
        self._journal.broadcast("point", {name: value for name, value in fields.items() if value is not None})

    def device_changed(self, description: dict[str, Any]) -> None:
        self._journal.publish("device", dict(description))

    def docked(self, dock: Dock) -> None:
        self.on_dock(dock)

    def stroke(self, device: str, stroke: Stroke, address: str | None) -> None:
        source = _source(device, address)
        with self._lock, right_of_way.taken():
            try:
                self._write(device, source, stroke, address)
            except StoreError as error:
                log.error("%s; the pen goes on with a new page", error)
                self._library.route(source, None)
                self._write(device, source, stroke, address)

    def new_page(self, device: str | None, notebook: str | None) -> None:
        """End the page of one pen or all. The next stroke makes the next page, so none is left empty."""
        with self.settled():
            for source in self._library.sources():
                if source == _DEVICE_SOURCE + device if device else source.startswith(_DEVICE_SOURCE):
                    self._library.route(source, None)
            if notebook is not None:
                self._library.set_pen_notebook(device, notebook)

    def settle(self, page: int | None = None) -> None:
        """Decide now where the strokes on trial belong, on one page or all."""
        with self._lock:
            for pen in self._pens.values():
                if pen.trial and page in (None, pen.page):
                    self._end_trial(pen, pen.trial.best_guess())

    @contextmanager
    def settled(self, page: int | None = None) -> Iterator[None]:
        """Hold the pens still, with every stroke on its page, for an edit in memory."""
        with self._lock:
            self.settle(page)
            yield

    def _write(self, device: str, source: str, stroke: Stroke, address: str | None) -> None:
        page = self._library.routed(source)
        if page is None:
            page = self._library.create(self._library.pen_notebook(device), address=address)
            self._library.route(source, page)
        if address is None:
            self._write_unaddressed(device, page, stroke)
        else:
            self.settle(page)
            strokes = self._library.append(page, [stroke], closing=device)
            self._watchlist.fire(page, strokes, len(strokes) - 1)

    def _write_unaddressed(self, device: str, page: int, stroke: Stroke) -> None:
        pen = self._pens.get(device)
        if pen is None or pen.page != page or pen.sheet.count != self._library.info(page).strokes:
            self.settle(page)
            page = self._library.routed(_DEVICE_SOURCE + device) or page
            pen = self._pens[device] = _Pen(page, Sheet(self._library.strokes(page)))
        if pen.sheet.may_restart(stroke) and pen.trial is None:
            pen.trial = Trial(self._library.strokes(page))
            self._library.withhold(page, pen.trial.first)
        strokes = self._library.append(page, [stroke], closing=device)
        hits = self._watchlist.match(page, strokes, len(strokes) - 1)
        if pen.trial:
            # A hit names its page and cannot wait, so it forces the verdict.
            verdict = pen.trial.add(stroke) or (pen.trial.best_guess() if hits else None)
            if verdict is None:
                self._settle_after_pause(pen)
            else:
                self._end_trial(pen, verdict)
        if pen.page == page:
            self._watchlist.publish(hits)

    def _settle_after_pause(self, pen: _Pen) -> None:
        if pen.pause:
            pen.pause.cancel()
        pen.pause = threading.Timer(TRIAL_PAUSE_SECONDS, self.settle, [pen.page])
        pen.pause.daemon = True
        pen.pause.start()

    def _end_trial(self, pen: _Pen, verdict: Verdict) -> None:
        assert pen.trial is not None
        first, pen.trial = pen.trial.first, None
        if pen.pause:
            pen.pause.cancel()
        if verdict is Verdict.SAME_PAGE:
            self._library.withhold(pen.page, None)
            return
        self._watchlist.forget(pen.page)
        pen.page = self._library.split(pen.page, first, title=None)
        strokes = self._library.strokes(pen.page)
        pen.sheet = Sheet(strokes)
        self._watchlist.fire(pen.page, strokes, 0)
