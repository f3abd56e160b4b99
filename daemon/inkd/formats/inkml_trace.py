"""The text of an InkML trace: points that are explicit values, or first or second differences."""

import math
import re

import numpy as np

from inkd.formats.source import FormatError
from inkd.ink import Floats
from inkd.ink.stroke import MAX_POINTS

# Values need no space between them where a sign or a prefix parts them: `'13'-22`, `3-5`.
_VALUE = re.compile(
    r"""(?:([!'"])\s*)?(?:([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|-?\#[0-9A-Fa-f]{1,16}|[TF*?])|(\S))"""
)
_LONGEST_POINT = 10_000
_WORDS = {"T": 1.0, "F": 0.0, "?": math.nan}


class _Channel:
    """A prefix holds for its channel until the next one, and `*` repeats the last value or difference."""

    def __init__(self) -> None:
        self.values: list[float] = []
        self._order = "!"
        self._velocity = 0.0
        self._given = math.nan

    def add(self, prefix: str, word: str) -> None:
        self._order = prefix or self._order
        if word != "*":
            self._given = _number(word)
        if self._order == "!":
            self._velocity = self._given - self.values[-1] if self.values else 0.0
            self.values.append(self._given)
        elif self.values:
            self._velocity = self._given if self._order == "'" else self._velocity + self._given
            self.values.append(self.values[-1] + self._velocity)
        else:
            raise FormatError("a trace cannot begin with a difference")


def decode(text: str, channel_count: int) -> Floats:
    """One row for each channel. NaN stands for a value that the file does not know."""
    if text.count(",") > MAX_POINTS:
        raise FormatError(f"it has more than the limit of {MAX_POINTS:,} points")
    channels = [_Channel() for _ in range(channel_count)]
    for number, point in enumerate(filter(None, map(str.strip, text.split(",")))):
        if len(point) > _LONGEST_POINT:
            raise FormatError(
                f"point {number}: it has over {_LONGEST_POINT:,} characters; are commas missing?"
            )
        values = _VALUE.findall(point)
        if any(stray for _, _, stray in values):
            raise FormatError(f"point {number}: {point[:40]!r} is not a list of numbers")
        if len(values) < 2:
            raise FormatError(f"point {number}: it has one value, but needs X and Y")
        values += [("", "*", "")] * (channel_count - len(values))
        # Some corpora write a time after X and Y without declaring it.
        for channel, (prefix, word, _) in zip(channels, values, strict=False):
            channel.add(prefix, word)
    return np.array([channel.values for channel in channels])


def _number(word: str) -> float:
    if word in _WORDS:
        return _WORDS[word]
    return float(int(word.replace("#", ""), 16) if "#" in word else word)
