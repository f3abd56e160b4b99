"""A group of strokes that follow one direction: a line of text, or a piece of one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from inkd.ink import Floats
from inkd.layout.traces import Ids, Points, Traces, corners

# In writing sizes: a row this long shows its own slope.
LONG = 7.0


@dataclass(frozen=True, eq=False)
class Row:
    """`direction` is the unit vector along which the writing advances. Ids ascend."""

    traces: Traces
    ids: Ids
    direction: complex

    @cached_property
    def points(self) -> Points:
        """x runs along the row, and y across it."""
        return self.traces.points[self.ids, ::2] * self.direction.conjugate()

    @cached_property
    def centres(self) -> Points:
        return self.traces.centre[self.ids] * self.direction.conjugate()

    @cached_property
    def weights(self) -> Floats:
        return self.traces.length[self.ids]

    @cached_property
    def ink(self) -> float:
        return float(self.weights.sum())

    @cached_property
    def middle(self) -> complex:
        """On the page."""
        return complex(self.traces.centre[self.ids] @ self.weights / self.ink)

    @cached_property
    def size(self) -> float:
        """The height of the band that holds most of the ink: a little more than a small letter."""
        across = self.points.imag - (self.middle / self.direction).imag
        spread = float(np.abs(across).mean(1) @ self.weights / self.ink)
        sweep = self.traces.writing_size(self.ids)
        return min(max(sweep / 3, 3.5 * spread), 2 * sweep)

    @cached_property
    def box(self) -> tuple[complex, complex]:
        low, high = corners(self.points.ravel())
        return complex(low), complex(high)

    @property
    def start(self) -> float:
        return self.box[0].real

    @property
    def end(self) -> float:
        return self.box[1].real

    @property
    def height(self) -> float:
        return (self.box[1] - self.box[0]).imag

    @property
    def is_long(self) -> bool:
        return self.end - self.start > LONG * self.size

    def level(self, along: float, reach: float) -> float:
        """Where the middle of the writing lies across the row, near one place along it."""
        weights = self.weights / (1 + ((self.centres.real - along) / reach) ** 2) ** 2
        return float(self.centres.imag @ weights / weights.sum())

    def facing(self, direction: complex) -> "Row":
        return self if direction == self.direction else Row(self.traces, self.ids, direction)

    def with_strokes(self, ids: Ids) -> "Row":
        return Row(self.traces, np.sort(np.concatenate([self.ids, ids])), self.direction)

    def straightened(self) -> "Row":
        """A long row takes the direction of its ink's main axis."""
        if not self.is_long:
            return self
        moment = ((self.points - self.middle / self.direction) ** 2).mean(1) @ self.weights
        return self.facing(self.direction * complex(np.exp(0.5j * np.angle(moment))))
