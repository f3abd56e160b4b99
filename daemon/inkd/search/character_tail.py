"""Reading Chinese and Japanese at pen-up: only the few characters that may end with the new stroke."""

import math
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from inkd.cjk import characters
from inkd.ink import Floats, Stroke
from inkd.layout.squares import Flow, character_size
from inkd.search.wording import Match

_MOST_STROKES = 30
_MOST_GROUPS = 3
_KEPT = 256
_LONGEST = 1.5
"""In character sizes."""
_MOST_COST = 5.0
"""Of one character, in nats."""
_BRUSHLIKE = 0.3


class CharacterTail:
    def __init__(self) -> None:
        self._strokes: deque[Stroke] = deque(maxlen=_MOST_STROKES)
        self._ending: dict[int, dict[str, tuple[float, int]]] = {}
        """By stroke, the characters that may end with it: each one's cost and first stroke."""
        self._last = 0

    def add(self, stroke_id: int, stroke: Stroke) -> None:
        self._strokes.append(stroke)
        self._last = stroke_id
        self._ending.pop(stroke_id - _KEPT, None)

    def read(self, *, may_be_latin: bool) -> bool:
        """Whether it did. Kana curl like Latin, so curly ink is left alone only if that has a reader."""
        flow = Flow.of(self._strokes)
        if is_read := flow.brushlike > _BRUSHLIKE if may_be_latin else flow.onward > 0:
            self._ending[self._last] = self._classified()
        return is_read

    @property
    def strokes(self) -> range:
        """Those that were read, or none if the last one was not."""
        return range(min(self._ending), self._last + 1) if self._last in self._ending else range(0)

    def endings(self, wanted: Iterable[str]) -> Iterator[tuple[str, Match]]:
        """The wanted texts with which the ink may end."""
        for text in wanted:
            total, first = 0.0, self._last + 1
            for character in reversed(text):
                if not (found := self._ending.get(first - 1, {}).get(character)):
                    break
                total, first = total + found[0], found[1]
            else:
                yield text, Match(total, range(first, self._last + 1))

    def _classified(self) -> dict[str, tuple[float, int]]:
        strokes = list(self._strokes)
        boxes = np.array([stroke.box for stroke in strokes]).reshape(-1, 2, 2)
        size = character_size((boxes[:, 1] - boxes[:, 0]).max(1))
        groups = [strokes[start:] for start in islice(_starts(boxes, size), _MOST_GROUPS)]
        found: dict[str, tuple[float, int]] = {}
        for group, ranked in zip(groups, characters.classify(groups, None, size), strict=True):
            for character, log_p in ranked:
                if -log_p < min(_MOST_COST, found.get(character, (math.inf,))[0]):
                    found[character] = -log_p, self._last + 1 - len(group)
        return found


def _starts(boxes: Floats, size: float) -> Iterator[int]:
    """From the earliest, the strokes after which the ink fits a square that earlier strokes stay out of."""
    low, high = np.minimum.accumulate(boxes[::-1, 0])[::-1], np.maximum.accumulate(boxes[::-1, 1])[::-1]
    middles, margin = boxes.mean(1), 0.1 * size
    for start in np.flatnonzero((high - low).max(1) < _LONGEST * size).tolist():
        if (
            not ((middles[:start] > low[start] + margin) & (middles[:start] < high[start] - margin))
            .all(1)
            .any()
        ):
            yield start
