"""Whole corrections, as a writer would add them to a word: the mark, and any ink that goes with it."""

from typing import NamedTuple

import numpy as np

from inkd.demo.handwriting import WrittenPage, write_page, write_word
from inkd.demo.marks import draw
from inkd.ink import Box, Stroke, bounds
from inkd.proofing import Action
from inkd.proofing.shapes import Symbol, apex, upright

CORRECTIONS: dict[Action, tuple[Symbol, ...]] = {
    "insert": (Symbol.CARET_UP, Symbol.CARET_DOWN),
    "insert-at-start": (Symbol.CARET_UP_START, Symbol.CARET_DOWN_START),
    "insert-at-end": (Symbol.CARET_UP_END, Symbol.CARET_DOWN_END),
    "insert-space": (Symbol.INSERT_SPACE_FALLING, Symbol.INSERT_SPACE_RISING),
    "delete-space": (Symbol.DELETE_SPACE,),
    "delete": (Symbol.DELETE,),
    "replace": (Symbol.STRIKE,),
    "transpose": (Symbol.TRANSPOSE_OVER, Symbol.TRANSPOSE_UNDER),
    "move": (Symbol.CIRCLE,),
    "strike": (Symbol.STRIKE,),
    "scratch-out": (Symbol.SCRATCH_OUT,),
}


class Spot(NamedTuple):
    """The ends of a word and of the next, and the top and bottom of their small letters."""

    left: float
    right: float
    next_left: float
    next_right: float
    top: float
    bottom: float


def mark_up(
    action: Action,
    spot: Spot,
    seed: int = 0,
    *,
    symbol: Symbol | None = None,
    text: str = "an",
    x: float | None = None,
    mess: float = 0.2,
) -> list[Stroke]:
    """Marks for letters go at `x`, or mid-word. A move takes the word past the next. No stroke has times."""
    symbol = symbol or CORRECTIONS[action][seed % len(CORRECTIONS[action])]
    left, right, next_left, next_right, top, bottom = spot
    size, space = bottom - top, (right + next_left) / 2
    if x is None:
        x = space if action in ("insert-at-start", "insert-at-end") else (left + right) / 2

    def drawn(x0: float, above: float, x1: float, below: float) -> Stroke:
        return draw(symbol, Box(x0, top - above * size, x1, bottom + below * size), seed, mess)

    def written(at: float, above: float) -> list[Stroke]:
        word = write_word(text, seed=seed, at=(0, top - above * size), size=0.8 * size)
        return [Stroke.of(stroke.x + at - bounds(word).width / 2, stroke.y) for stroke in word]

    if symbol.startswith("caret"):
        is_up = symbol.startswith("caret_up")
        caret = drawn(0, -1, 1.1 * size, 1.1) if is_up else drawn(0, 1, 1.1 * size, -1)
        return [Stroke.of(caret.x + x - apex(caret, 0)[0], caret.y), *written(x, 0.7 if is_up else 1.2)]
    if symbol is Symbol.CIRCLE:
        turn = np.linspace(0, 1, 40)
        start, end = (left + right) / 2, next_right + 0.5 * size
        line = Stroke.of(start + (end - start) * turn, top - size * (1 - turn + 1.1 * np.sin(np.pi * turn)))
        return [drawn(left - 0.5 * size, 1, right + 0.5 * size, 0.9), line]
    if symbol is Symbol.STRIKE:
        mark = drawn(left - 0.2 * size, -0.4, right + 0.2 * size, -0.4)
    elif symbol is Symbol.SCRATCH_OUT:
        mark = drawn(left - 0.1 * size, 0.2, right + 0.1 * size, 0.2)
    elif symbol is Symbol.DELETE_SPACE:
        mark = drawn(right - 0.3 * size, -1, next_left + 0.3 * size, 0.8)
    elif action == "transpose":
        mark = drawn(left - 0.3 * size, 0.9, next_right + 0.3 * size, 0.7)
        # The middle upright belongs in the space, wherever that is.
        edges = (mark.box.x0, upright(mark, 0)[0], mark.box.x1)
        mark = Stroke.of(np.interp(mark.x, edges, (edges[0], space, edges[2])), mark.y)
    else:
        mark = drawn(x - 0.6 * size, 0.6, x + 0.6 * size, 0.6)
    return [mark, *(written(x, 0.8) if action == "replace" else [])]


def spot_on(page: WrittenPage, word: int, baseline: float = 25.0, size: float = 3.0) -> Spot:
    """The defaults are those of `write_page`'s first line."""
    own, following = (
        bounds(page.strokes[n] for n in page.words[min(at, len(page.words) - 1)].strokes)
        for at in (word, word + 1)
    )
    return Spot(own.x0, own.x1, following.x0, following.x1, baseline - size, baseline)


class Example(NamedTuple):
    """A mark on the second word of `before`, at a `share` of its width."""

    action: Action
    symbol: Symbol
    before: str
    after: str
    text: str = ""
    share: float | None = None
    joined: bool = False

    @property
    def caption(self) -> str:
        return f"{self.action}: {self.after}"

    def written(self, seed: int = 0) -> list[Stroke]:
        page = write_page(self.before, seed=seed, joined=self.joined)
        spot = spot_on(page, 1)
        x = None if self.share is None else spot.left + self.share * (spot.right - spot.left)
        return page.strokes + mark_up(self.action, spot, seed, symbol=self.symbol, text=self.text, x=x)


EXAMPLES = (
    Example("insert", Symbol.CARET_UP, "the hose is red", "the house is red", "u", 0.52),
    Example("insert", Symbol.CARET_DOWN, "we cane home", "we canoe home", "o", 0.76, joined=True),
    Example("insert-at-start", Symbol.CARET_UP_START, "we can do it", "we can undo it", "un"),
    Example("insert-at-start", Symbol.CARET_DOWN_START, "now we read it", "now we reread it", "re"),
    Example("insert-at-end", Symbol.CARET_UP_END, "she open doors", "she opens doors", "s"),
    Example("insert-at-end", Symbol.CARET_DOWN_END, "a new house", "a newer house", "er"),
    Example("insert-space", Symbol.INSERT_SPACE_FALLING, "so wecan see", "so we can see", share=0.45),
    Example(
        "insert-space", Symbol.INSERT_SPACE_RISING, "a newone came", "a new one came", joined=True, share=0.52
    ),
    Example("delete-space", Symbol.DELETE_SPACE, "a note book here", "a notebook here"),
    Example("delete", Symbol.DELETE, "the horse runs", "the hose runs"),
    Example("replace", Symbol.DELETE, "the cat is here", "the cut is here", "u"),
    Example("replace", Symbol.STRIKE, "a good reason", "a sound reason", "sound"),
    Example("transpose", Symbol.TRANSPOSE_OVER, "a car new came", "a new car came"),
    Example("transpose", Symbol.TRANSPOSE_UNDER, "we go can home", "we can go home", joined=True),
    Example("move", Symbol.CIRCLE, "we soon are home", "we are soon home"),
    Example("insert", Symbol.CARET_UP, "we saw moon", "we saw one moon", "one", 1.2),
    Example("strike", Symbol.STRIKE, "a very warm day", "a warm day"),
    Example("scratch-out", Symbol.SCRATCH_OUT, "a mini van came", "a van came", joined=True),
)
