"""One pen's bytes on their way to the sink: decoder, clock and stroke builder."""

import logging
from collections.abc import Callable

from inkd.devices.clock import Timeline
from inkd.devices.driver import Driver
from inkd.devices.events import Event, PenClock, Sample, Signal, Status
from inkd.devices.settings import CaptureSettings
from inkd.devices.sink import Sink
from inkd.devices.strokes import StrokeBuilder
from inkd.devices.transports import Chunk
from inkd.ink import Stroke

log = logging.getLogger(__name__)


class Pen:
    def __init__(
        self,
        device_id: str,
        driver: Driver,
        sink: Sink,
        settings: CaptureSettings,
        on_news: Callable[[Status | Signal], None],
    ) -> None:
        """`on_news` gets the events that are not ink."""
        self.id = device_id
        self._driver = driver
        self._sink = sink
        self._settings = settings
        self._on_news = on_news
        self._decoder = driver.decoder(settings)
        self._timeline = Timeline()
        self._builder = StrokeBuilder(self._send_point, self._send_stroke, settings.silence_ms)
        self._pause_ms = 0.0
        self._pen_ms: int | None = None
        self._points_failing = False

    def feed(self, chunk: Chunk) -> None:
        self._timeline.advance(chunk.unix_ms, min(chunk.quiet_ms, self._settings.silence_ms))
        self._pause_ms += chunk.quiet_ms
        self._handle(self._decoder.feed(chunk.data))

    def fall_silent(self) -> None:
        self._handle(self._decoder.flush())
        self._builder.end()

    def break_off(self) -> None:
        """Whatever comes next does not continue the bytes so far."""
        self.fall_silent()
        self._decoder = self._driver.decoder(self._settings)

    def _handle(self, events: list[Event]) -> None:
        for event in events:
            if isinstance(event, Sample):
                pen_ms, pause_ms = event.pen_ms, self._pause_ms
                if pen_ms is not None and self._pen_ms is not None:
                    # The pen knows better than a radio link that delivers in bursts.
                    pause_ms = pen_ms - self._pen_ms
                self._pen_ms, self._pause_ms = pen_ms, 0.0
                self._builder.add(event, self._timeline.stamp(pen_ms), pause_ms)
            elif event is Signal.PEN_UP:
                self._builder.end()
            elif isinstance(event, PenClock):
                self._timeline.set_pen_clock(event.pen_ms)
            else:
                self._on_news(event)

    def _send_point(self, sample: Sample, time: float) -> None:
        try:
            self._sink.point(self.id, sample.x, sample.y, time, sample.pressure, sample.address)
        except Exception:
            if not self._points_failing:  # Once a stroke, not a hundred times a second.
                log.exception("%s: a point was not taken", self.id)
            self._points_failing = True

    def _send_stroke(self, stroke: Stroke, address: str | None) -> None:
        self._points_failing = False
        try:
            self._sink.stroke(self.id, stroke, address)
        except Exception:
            log.exception("%s: a stroke was not taken", self.id)
