"""Counts, smooths and prunes an n-gram, into the tables of native/include/beam.h.

A gram is an integer with a byte for each symbol. The highest is the predicted symbol's predecessor,
lower ones look further back, and the lowest is the predicted symbol. So sorted grams are in the
tree's order.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Floats
from inkd.recognition.alphabet import ALPHABET, SPACE
from inkd.recognition.kernel.beam import COST_STEPS, Tables

Grams = NDArray[np.uint64]
Symbols = NDArray[np.uint8]

MOST_ORDER = 8
# Each different follower of a context counts as this many sightings of the shorter context's choices.
_NOVELTY = 2.5
_DISCOUNT = 0.5
_SHAPES = 6
_SHAPES_REMEMBERED = 3

_CHARACTERS = np.array(list(ALPHABET))
_FOLD = np.array([ALPHABET.index("0" if c.isdigit() else c.lower()) for c in ALPHABET], np.uint8)
_LINE_START = 0


@dataclass
class _Level:
    """The grams of one length."""

    grams: Grams
    probability: Floats
    shorter: NDArray[np.intp]
    """The gram without its earliest symbol, in the level before."""
    kept: NDArray[np.bool_]


def build(lines: list[str], order: int, least_gain: float) -> Tables:
    """A gram stays if it saves `least_gain` nats on the corpus."""
    if not 1 <= order <= MOST_ORDER:
        raise ValueError(f"the order is {order}; it must be from 1 to {MOST_ORDER}")
    text = np.frombuffer("\n".join(lines).encode("ascii"), np.uint8)
    breaks = text < ord(" ")
    symbols = np.where(breaks, SPACE, text - (ord(" ") - SPACE)).astype(np.uint8)
    levels = _smoothed(_counted(_FOLD[symbols], order), least_gain)
    return {**_tree(levels), "fold": _FOLD, **_choices(symbols, breaks)}


def _shortened(grams: Grams) -> Grams:
    return (grams >> 16 << 8 | grams & 0xFF).astype(np.uint64)


def _counted(text: Symbols, order: int) -> list[tuple[Grams, Floats]]:
    """Shortest first."""
    grams = np.zeros(len(text) - order + 1, np.uint64)
    for back in *range(1, order), 0:
        grams <<= 8
        grams |= text[order - 1 - back : len(text) - back]
    grams, counts = np.unique(grams, return_counts=True)
    levels = [(grams, counts.astype(np.float64))]
    for _ in range(order - 1):
        grams, which = np.unique(_shortened(grams), return_inverse=True)
        levels.insert(0, (grams, np.bincount(which, levels[0][1]).astype(np.float64)))
    # Every symbol stays possible.
    every = np.unique(_FOLD[SPACE:])
    seen = np.bincount(levels[0][0].astype(np.intp), levels[0][1], len(ALPHABET))[every]
    return [(every.astype(np.uint64), seen + 1 + seen.sum() * 1e-4), *levels[1:]]


def _smoothed(counted: list[tuple[Grams, Floats]], least_gain: float) -> list[_Level]:
    """Witten-Bell interpolation with a discount. Kneser-Ney's lower orders would suffer from the pruning."""
    grams, counts = counted[0]
    levels = [_Level(grams, counts / counts.sum(), np.zeros(len(grams), np.intp), np.ones(len(grams), bool))]
    for grams, counts in counted[1:]:
        shorter = np.searchsorted(levels[-1].grams, _shortened(grams))
        expected = levels[-1].probability[shorter]
        context = np.unique(grams >> 8, return_inverse=True)[1]
        total, followers = np.bincount(context, counts)[context], np.bincount(context)[context]
        spare = (_NOVELTY + _DISCOUNT) * followers
        probability = (counts - _DISCOUNT + spare * expected) / (total + _NOVELTY * followers)
        gain = total * (probability * np.log(probability / expected) - probability + expected)
        levels.append(_Level(grams, probability, shorter, gain >= least_gain))
    return levels


def _tree(levels: list[_Level]) -> Tables:
    contexts = [np.unique(level.grams[level.kept] >> 8) for level in levels]
    for depth in range(len(levels) - 1, 0, -1):
        contexts[depth - 1] = np.union1d(contexts[depth - 1], contexts[depth] >> 8)

    rows = []
    # What the pruned model gives each gram of the level before.
    given = np.zeros(1)
    for level, here, deeper in zip(levels, contexts, [*contexts[1:], contexts[0][:0]], strict=True):
        inherited, kept = given[level.shorter], level.kept
        owner = np.searchsorted(here, level.grams >> 8)
        taken = np.bincount(owner[kept], level.probability[kept], len(here))
        replaced = np.bincount(owner[kept], inherited[kept], len(here))
        backoff = np.maximum(1 - taken, 1e-6) / np.maximum(1 - replaced, 1e-6)
        scale = np.where(np.isin(level.grams >> 8, here), np.append(backoff, 1)[owner], 1)
        given = np.where(kept, level.probability, scale * inherited)
        rows.append(
            {
                "context_symbol": (here & 0xFF).astype(np.uint8),
                "backoff": _costs(backoff).clip(-127, 127).astype(np.int8),
                "children": _tally(np.searchsorted(here, deeper >> 8), len(here)),
                "arcs": _tally(owner[kept], len(here)),
                "arc_symbol": (level.grams[kept] & 0xFF).astype(np.uint8),
                "arc_cost": _costs(level.probability[kept]).clip(0, 255).astype(np.uint8),
            }
        )
    return {name: np.concatenate([row[name] for row in rows]) for name in rows[0]}


def _choices(symbols: Symbols, breaks: NDArray[np.bool_]) -> Tables:
    """Whether a letter is a capital depends on the shapes of the symbols before it. Digits are all alike."""
    upper, lower, digit = (test(_CHARACTERS) for test in (np.char.isupper, np.char.islower, np.char.isdigit))
    kinds = [upper, lower, _CHARACTERS == " ", np.isin(_CHARACTERS, list(".?!"))]
    shape = np.select(kinds, [1, 2, 3, 4], 5).astype(np.uint8)
    states = _SHAPES**_SHAPES_REMEMBERED

    shapes = np.where(breaks, _LINE_START, shape[symbols]).astype(np.uint8)
    state = np.zeros(len(symbols), np.uint8)
    same_line = np.ones(len(symbols), bool)
    for back in range(1, _SHAPES_REMEMBERED + 1):
        same_line &= ~np.roll(breaks, back)
        state += same_line * np.roll(shapes, back) * np.uint8(_SHAPES ** (back - 1))
    capitals, small = (np.bincount(state[chosen[symbols]], minlength=states) + 1 for chosen in (upper, lower))
    capital = (capitals / (capitals + small))[:, None]

    probability = np.select([upper, lower, digit], [capital, 1 - capital, np.array(0.1)], 1)
    following = (np.arange(states)[:, None] * _SHAPES + shape) % states
    return {"choice_cost": _costs(probability).astype(np.uint8), "choice_next": following.astype(np.uint8)}


def _tally(owners: NDArray[np.intp], count: int) -> Symbols:
    return np.bincount(owners, minlength=count).astype(np.uint8)


def _costs(probability: Floats) -> Floats:
    return np.asarray(np.rint(-COST_STEPS * np.log(probability)))
