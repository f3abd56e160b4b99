"""A sink that remembers, and small strokes to send to it."""

import threading
from contextlib import contextmanager

import numpy as np

from inkd.devices import Capture, CaptureSettings, parse_spec
from inkd.devices.simulate import pegasus_reports
from inkd.ink import Stroke


class Notes:
    def __init__(self):
        self.points, self.strokes, self.addresses, self.writers, self.changes = [], [], [], [], []
        self.docks = []
        self._changed = threading.Condition()

    def point(self, device, x, y, t, pressure, address):
        self.points.append((x, y))

    def stroke(self, device, stroke, address):
        with self._changed:
            self.strokes.append(stroke)
            self.addresses.append(address)
            self.writers.append(device)
            self._changed.notify_all()

    def device_changed(self, description):
        with self._changed:
            self.changes.append(description)
            self._changed.notify_all()

    def docked(self, dock):
        with self._changed:
            self.docks.append(dock)
            self._changed.notify_all()

    def wait_for(self, condition):
        with self._changed:
            assert self._changed.wait_for(condition, timeout=20)

    def wait_for_state(self, state):
        self.wait_for(lambda: self.changes and self.changes[-1]["state"] == state)


@contextmanager
def capturing(*specs, notes=None, **settings):
    """Silence closes no stroke unless a test asks for it, so a busy machine changes no result."""
    notes = notes or Notes()
    capture = Capture(map(parse_spec, specs), notes, CaptureSettings(**{"silence_ms": 60_000} | settings))
    capture.start()
    try:
        yield capture, notes
    finally:
        capture.stop()


def line(x=10.0, y=20.0, points=5, step=0.5):
    return Stroke.of(x + step * np.arange(points), np.full(points, y))


def reports(*strokes):
    return b"".join(pegasus_reports(strokes))


def unfinished(stroke):
    """The stroke's reports without the pen-up."""
    return reports(stroke)[:-64]


def shapes(strokes):
    return [list(zip(s.x.round(6).tolist(), s.y.round(6).tolist(), strict=True)) for s in strokes]
