"""Traces and shapes: the geometry of the `auto` matcher. native/include/shape.h explains them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from inkd._native import ffi, lib
from inkd.ink import Box, Stroke
from inkd.search.kernel.binding import Symbols, checked

DIRECTIONS: int = lib.INKD_DIRECTIONS
LIFT_LEVEL: int = lib.INKD_LIFT_LEVEL
BODY: int = lib.INKD_BODY
TRACE = np.dtype(
    [
        ("box", "<f4", 4),
        ("start", "<f4", 2),
        ("unit", "<f4"),
        ("first_step", "<u4"),
        ("middle_code", "<u4"),
        ("stroke", "<u4"),
        ("step_count", "<u2"),
        ("role", "<u2"),
    ]
)
assert TRACE.itemsize == ffi.sizeof("struct inkd_trace")

Traces = NDArray[np.void]
Steps = NDArray[np.int8]
Origin = tuple[float, float]


class Place(NamedTuple):
    """A run of traces, and how far it is from the query."""

    distance: float
    first: int
    stop: int

    def overlaps(self, other: "Place") -> bool:
        return self.first < other.stop and other.first < self.stop


@dataclass(frozen=True, eq=False)
class Traced:
    """Ink with each body followed by its dots and bars. Positions are measured from `origin`."""

    traces: Traces
    steps: Steps
    origin: Origin

    @classmethod
    def grouped(cls, written: Traces, steps: Steps, origin: Origin) -> "Traced":
        """From traces in writing order. Stray dots are left out."""
        bodies = np.empty(len(written), np.int32)
        lib.inkd_find_bodies(_traces(written), len(written), ffi.from_buffer("int32_t[]", bodies))
        order = np.lexsort((written["role"] != BODY, bodies))
        return cls(written[order[bodies[order] >= 0]], steps, origin)

    @cached_property
    def native(self) -> Any:
        return ffi.new(
            "struct inkd_traced *",
            (_traces(self.traces), len(self.traces), ffi.from_buffer("int8_t[]", self.steps)),
        )

    def place_of_codes(self, start: int, end: int) -> Place:
        place = lib.inkd_place_of_codes(self.native, start, end)
        return Place(place.distance, place.first, place.stop)

    def strokes(self, place: Place) -> list[int]:
        return sorted(self.traces["stroke"][place.first : place.stop].tolist())

    def box(self, place: Place) -> Box:
        boxes = self.traces["box"][place.first : place.stop].astype(np.float64) + self.origin * 2
        return Box(*boxes[:, :2].min(0).round(3).tolist(), *boxes[:, 2:].max(0).round(3).tolist())


class Tracer:
    """Traces the strokes of one page, all at once or as they are written, with the same result."""

    def __init__(self, first: Stroke) -> None:
        # Traces hold float32, too coarse for absolute positions in the Anoto pattern.
        self.origin: Origin = (round(float(first.x[0]), -3), round(float(first.y[0]), -3))
        self._state = ffi.new("struct inkd_tracer *")

    def trace(self, strokes: Sequence[Stroke]) -> tuple[Traces, Steps, Symbols]:
        x = (np.concatenate([stroke.x for stroke in strokes]) - self.origin[0]).astype(np.float32)
        y = (np.concatenate([stroke.y for stroke in strokes]) - self.origin[1]).astype(np.float32)
        offsets = np.cumsum([0, *map(len, strokes)], dtype=np.int64)
        most_steps = lib.INKD_STEPS_BASE * len(strokes) + lib.INKD_STEPS_PER_POINT * len(x)
        traces = np.empty(len(strokes), TRACE)
        steps, codes = np.empty(2 * most_steps, np.int8), np.empty(most_steps, np.uint8)
        buffers = [
            ffi.from_buffer(*view) for view in (("float[]", x), ("float[]", y), ("int64_t[]", offsets))
        ]
        steps_before, codes_before = self._state.steps, self._state.codes
        lib.inkd_trace_strokes(
            self._state,
            ffi.new("struct inkd_points *", (*buffers, len(strokes))),
            _traces(traces),
            ffi.from_buffer("int8_t[]", steps),
            ffi.from_buffer("uint8_t[]", codes),
        )
        step_count, code_count = self._state.steps - steps_before, self._state.codes - codes_before
        return traces, steps[: 2 * step_count].copy(), codes[:code_count].copy()

    def learn_size(self, strokes: Sequence[Stroke]) -> None:
        """Takes the size of the writing from these strokes, and keeps nothing else of them."""
        self.trace(strokes)
        state = self._state
        state.body_count = state.strokes = state.steps = state.codes = 0


class Shape:
    """A query, freed of position, size, slant and skew."""

    def __init__(self, ink: Traced) -> None:
        if not len(ink.traces):
            raise ValueError("a shape needs at least one trace")
        shape = lib.inkd_shape_new(ink.native)
        checked(lib.INKD_OK if shape else lib.INKD_NO_MEMORY)
        self._shape = ffi.gc(shape, lib.inkd_shape_free)

    def fit(
        self, ink: Traced, place: Place, moves: int, *, keep_stop: bool = False, ceiling: float = math.inf
    ) -> Place:
        """The place with its distance, its ends moved by up to `moves` bodies if that is closer.

        Beyond `ceiling` the distance is only estimated, which takes half the time.
        """
        fitted = ffi.new("struct inkd_place *", (place.first, place.stop, ceiling))
        done = lib.inkd_place_fit(self._shape, ink.native, fitted, moves, keep_stop)
        checked(lib.INKD_OK if done else lib.INKD_NO_MEMORY)
        return Place(fitted.distance, fitted.first, fitted.stop)

    def fit_all(self, places: Sequence[tuple[Traced, Place]], moves: int) -> list[Place]:
        """Like `fit` for each, in one spell without the GIL."""
        inks = ffi.new("struct inkd_traced *[]", [ink.native for ink, _ in places])
        fitted = ffi.new("struct inkd_place[]", [(place.first, place.stop, math.inf) for _, place in places])
        done = lib.inkd_places_fit(self._shape, inks, fitted, len(places), moves)
        checked(lib.INKD_OK if done else lib.INKD_NO_MEMORY)
        return [Place(place.distance, place.first, place.stop) for place in fitted]


def _traces(traces: Traces) -> object:
    return ffi.from_buffer("struct inkd_trace[]", traces)
