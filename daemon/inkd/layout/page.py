"""The steps from a page's strokes to its layout."""

import cmath
from collections.abc import Sequence

import numpy as np

from inkd.ink import Floats, Stroke
from inkd.layout import direction, field, lines, network, words
from inkd.layout.graph import IN_ORDER, Graph, describe
from inkd.layout.order import reading_order
from inkd.layout.result import Kind, Layout, Line
from inkd.layout.rows import Row
from inkd.layout.traces import Traces

# Raise it with any change to the weights or the rules, so that old pages are analysed again.
VERSION = 5
# Log odds of text. Above this, a drawing is in doubt.
_PLAINLY_DRAWN = -2.0
# Specks that lie only among specks are stippling.
_SPECK_MM = 0.3


def analyse(strokes: Sequence[Stroke], *, classify: bool = True, fixation: bool = True) -> Layout:
    """Without `classify`, every stroke is text. Without `fixation`, the classifier has the last word."""
    kinds: list[Kind] = ["drawing"] * len(strokes)
    if not strokes:
        return Layout(kinds, [])
    traces = Traces.of([stroke.x + 1j * stroke.y for stroke in strokes])
    graph = describe(traces)
    scores = network.score(graph)
    odds = _odds_of_text(traces, graph, scores) if classify else np.ones(len(strokes))
    text, drawings = np.flatnonzero(odds > 0), np.flatnonzero(odds <= 0)
    if not len(text):
        return Layout(kinds, [])

    pieces, main = direction.aim(
        traces, lines.runs(traces, text, scores.follows, scores.progress), scores.progress
    )
    rows = lines.join(pieces, drawings[odds[drawings] <= _PLAINLY_DRAWN])
    size = traces.writing_size(text)
    rows = lines.absorb(rows, 6 * size)
    if fixation:
        rows = lines.fixate(rows, drawings, drawings[odds[drawings] > _PLAINLY_DRAWN])
    if classify:
        rows = [row for row in rows if row.ink > 0.4 * size]
    rightwards = direction.upright(rows, main, scores.right_to_left)
    found = [_line(row, rightwards) for row in reading_order(rows, rightwards, rightwards != main)]
    for line in found:
        for stroke in line.strokes:
            kinds[stroke] = "text"
    return Layout(kinds, found)


def _odds_of_text(traces: Traces, graph: Graph, scores: network.Scores) -> Floats:
    # A few strokes give little to go on, and a lost word costs more than a sketch that is read in vain.
    odds = field.settle(scores.text + 10 / (len(traces) + 2), graph.neighbours, scores.same_kind)
    is_speck = traces.length < _SPECK_MM
    odds[is_speck & is_speck[graph.neighbours[:, len(IN_ORDER) :]].all(1)] = -np.inf
    return odds


def _line(row: Row, rightwards: complex) -> Line:
    right_to_left = (row.direction / rightwards).real < -0.7
    angle = cmath.phase(-row.direction if right_to_left else row.direction)
    return Line(tuple(row.ids.tolist()), round(angle, 3), words.split(row), right_to_left)
