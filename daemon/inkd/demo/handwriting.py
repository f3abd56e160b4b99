"""Synthetic handwriting. The same seed writes the same ink; another writes it a little differently."""

from dataclasses import dataclass
from typing import NamedTuple, TypedDict, Unpack

import numpy as np

from inkd.demo.font import X_HEIGHT, Trace, glyph
from inkd.ink import Floats, Stroke, bounds

# The pen leaves these letters on the right, so it can run on into the next one.
_JOINS_ONWARD = frozenset("acdehiklmntu")
_ENTERED_OVER_THE_TOP = frozenset("acdgq")
_LETTER_GAP = 2.2
_PEN_SPEED = 11.0  # x-heights a second
_PEN_LIFT_MS = 90.0
_WORD_PAUSE_MS = 350.0
_START_MS = 1_700_000_000_000.0


class Word(NamedTuple):
    text: str
    strokes: range


@dataclass(frozen=True)
class WrittenPage:
    strokes: list[Stroke]
    words: list[Word]


class _Hand(TypedDict, total=False):
    slant: float
    rate: float
    joined: bool
    late_accents: bool


def write_word(
    text: str,
    *,
    seed: int,
    at: tuple[float, float] = (0.0, 0.0),
    size: float = 3.0,
    slant: float = 0.15,
    rate: float = 100.0,
    joined: bool = False,
    late_accents: bool = False,
    wobble: float = 1.0,
    start: float = _START_MS,
) -> list[Stroke]:
    """One word that begins `at` (x, baseline) at the Unix time `start` (ms).

    `size` is the x-height in mm, `slant` the lean to the right as dx/dy and `rate` the samples a second.
    `late_accents` leaves dots and bars until the word is finished. `wobble` 0 writes the bare font.
    """
    random = np.random.default_rng(seed)
    scale = size / X_HEIGHT * (1 + wobble * random.normal(0, 0.03))
    lean = slant + wobble * random.normal(0, 0.025)
    phases = random.uniform(0, 2 * np.pi, (2, 2))
    strokes = []
    for trace in _lay_out(text, random, joined, late_accents, wobble):
        points = _pen_path(trace, rate)
        # A slow warp of the plane, unlike noise on each point, keeps retraced lines together.
        points += wobble * 0.22 * np.sin(points @ [[0.21, 0.13], [0.37, 0.08]] + phases[0])
        points += wobble * 0.10 * np.sin(points @ [[0.55, 0.7], [0.8, 0.45]] + phases[1])
        x, y = points.T
        t = np.round(start + np.arange(len(x)) * 1000 / rate)
        pressure = 0.35 + 0.35 * np.sqrt(np.sin(np.linspace(0.1, 3.0, len(x))))
        strokes.append(Stroke.of(at[0] + (x + lean * y) * scale, at[1] - y * scale, t, pressure))
        start = t[-1] + _PEN_LIFT_MS
    return strokes


def write_page(
    text: str,
    *,
    seed: int,
    at: tuple[float, float] = (15.0, 25.0),
    width: float = 170.0,
    size: float = 3.0,
    wobble: float = 1.0,
    start: float = _START_MS,
    **hand: Unpack[_Hand],
) -> WrittenPage:
    """Lines of words, broken at newlines and at `width` mm. The rest is as for `write_word`."""
    random = np.random.default_rng(seed)
    page = WrittenPage([], [])
    left, baseline = at
    line_height = 3.8 * size
    for line in text.splitlines():
        x = left
        for word in line.split():
            letters = sum(glyph(character).width + _LETTER_GAP for character in word)
            if x > left and x + letters * size / X_HEIGHT > left + width:
                x, baseline = left, baseline + line_height
            strokes = write_word(
                word,
                seed=int(random.integers(2**32)),
                at=(x, baseline + wobble * random.normal(0, 0.05 * size)),
                size=size,
                wobble=wobble,
                start=start,
                **hand,
            )
            page.words.append(Word(word, range(len(page.strokes), len(page.strokes) + len(strokes))))
            page.strokes.extend(strokes)
            x = bounds(strokes).x1 + size * random.uniform(1.2, 1.6)
            assert strokes[-1].t is not None
            start = strokes[-1].t[-1] + _WORD_PAUSE_MS
        baseline += line_height
    return page


def _lay_out(
    text: str, random: np.random.Generator, joined: bool, late_accents: bool, wobble: float
) -> list[Trace]:
    """The word's traces in writing order, in font units."""
    traces: list[Trace] = []
    accents: list[Trace] = []
    x = 0.0
    previous = ""
    for character in text:
        shape = glyph(character)
        stretch = 1 + wobble * random.normal(0, 0.045, 2)
        origin = np.array([x, wobble * random.normal(0, 0.25)])
        body = [[piece * stretch + origin for piece in trace] for trace in shape.body]
        if joined and previous in _JOINS_ONWARD and character.islower():
            lead_in = body[0][0][2::-1] if character in _ENTERED_OVER_THE_TOP else body[0][0][:1]
            traces[-1][-1] = np.vstack([traces[-1][-1], lead_in])
            traces[-1] += body.pop(0)
        elif not late_accents:
            traces, accents = traces + accents, []
        traces += body
        origin += wobble * random.normal(0, 0.35, 2)
        accents += [[piece * stretch + origin for piece in trace] for trace in shape.accents]
        x += shape.width * stretch[0] + _LETTER_GAP + wobble * random.normal(0, 0.3)
        previous = character
    return traces + accents


def _pen_path(trace: Trace, rate: float) -> Floats:
    """Samples at equal times, from a pen that slows into every corner."""
    samples = [trace[0][:1]]
    for piece in trace:
        curve = _spline(piece)
        along = np.r_[0, np.cumsum(np.hypot(*np.diff(curve, axis=0).T))]
        count = max(2, round(along[-1] / X_HEIGHT / _PEN_SPEED * rate))
        time = np.arange(1, count + 1) / count
        reached = along[-1] * (time - 0.6 * np.sin(2 * np.pi * time) / (2 * np.pi))
        samples.append(np.column_stack([np.interp(reached, along, axis) for axis in curve.T]))
    return np.vstack(samples)


def _spline(points: Floats) -> Floats:
    """A dense Hermite curve through the points, with tangents scaled to each span so that it cannot loop."""
    spans = np.hypot(*np.diff(points, axis=0).T)
    tangents = np.gradient(points, np.r_[0, np.cumsum(spans)], axis=0)
    u = np.linspace(0, 1, 10, endpoint=False)[:, None, None]
    curve = (
        (1 + 2 * u) * (1 - u) ** 2 * points[:-1]
        + u**2 * (3 - 2 * u) * points[1:]
        + u * (1 - u) * spans[:, None] * ((1 - u) * tangents[:-1] - u * tangents[1:])
    )
    return np.vstack([curve.transpose(1, 0, 2).reshape(-1, 2), points[-1]])
