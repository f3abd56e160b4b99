"""From the network's frames to slots: one for each place where a letter may have been written.

A slot is a row of probabilities over SYMBOLS, which sum to 1.
"""

import numpy as np
from numpy.typing import NDArray

from inkd.recognition.alphabet import ALPHABET, BLANK, FOREIGN
from inkd.recognition.folding import PUNCTUATION, fold

Slots = NDArray[np.float64]
Indices = NDArray[np.intp]

NOTHING, UNKNOWN = "\0", "\x01"
_FOLDED = [NOTHING if i == BLANK else UNKNOWN if i == FOREIGN else fold(c) for i, c in enumerate(ALPHABET)]
SYMBOLS = "".join(sorted(set(_FOLDED)))
_FOLDING = np.array([[folded == symbol for symbol in SYMBOLS] for folded in _FOLDED], np.float64)

_FAINTEST = 0.002
_FULLEST = 1.15
_UNSEEN = 1e-4


def slots_of(log_probs: NDArray[np.float32]) -> tuple[Slots, NDArray[np.float64]]:
    """The slots, and the frame around which each lies."""
    present = np.exp(log_probs.astype(np.float64)) @ _FOLDING
    # Under CTC a letter begins where it is present and was absent a frame before.
    begins = present * (1 - np.vstack([np.zeros(len(SYMBOLS)), present[:-1]])).clip(0)
    begins[:, 0] = 0
    masses = begins.sum(1)
    runs = _runs(masses.tolist())
    slots = np.array([begins[run].sum(0) for run in runs]).reshape(-1, len(SYMBOLS))
    slots[:, 0] = (1 - slots.sum(1)).clip(0)
    middles = np.array([np.average(run, weights=masses[run]) for run in runs])
    return slots / slots.sum(1, keepdims=True), middles


def _runs(masses: list[float]) -> list[list[int]]:
    """Groups neighbouring frames around their peaks, so that each group holds about one letter at most."""
    runs: list[list[int]] = []
    run_of: dict[int, int] = {}
    totals: list[float] = []
    for frame in sorted(range(len(masses)), key=masses.__getitem__, reverse=True):
        mass = masses[frame]
        if mass < _FAINTEST:
            break
        beside = [run_of[other] for other in (frame - 1, frame + 1) if other in run_of]
        run = min(beside, key=totals.__getitem__, default=None)
        if run is None or totals[run] + mass > _FULLEST:
            run = len(runs)
            runs.append([])
            totals.append(0)
        runs[run].append(frame)
        totals[run] += mass
        run_of[frame] = run
    return sorted(runs, key=min)


def columns_of(folded: str) -> Indices:
    return np.array([SYMBOLS.index(c if c in SYMBOLS else UNKNOWN) for c in folded], np.intp)


def align(slots: Slots, letters: Indices) -> tuple[Indices, Indices]:
    """The likeliest way to spell `letters`, as steps: a slot or -1, and a place in `letters` or -1."""
    costs = -np.log(slots + _UNSEEN)
    missing = -np.log(_UNSEEN) + 1
    skipped = np.concatenate([[0], costs[:, 0].cumsum()])
    # Measured against skipping every slot so far, a skip is free and each row is a running minimum.
    gains = costs[:, letters].T - np.diff(skipped)
    table = np.zeros((len(letters) + 1, len(slots) + 1))
    for above, row, gain in zip(table, table[1:], gains, strict=False):
        row[:] = above + missing
        row[1:] = np.minimum(row[1:], above[:-1] + gain)
        np.minimum.accumulate(row, out=row)
    steps, letter, slot = [], len(letters), len(slots)
    while letter or slot:
        here = table[letter, slot]
        if slot and here == table[letter, slot - 1]:
            steps.append((slot := slot - 1, -1))
        elif slot and here == table[letter - 1, slot - 1] + gains[letter - 1, slot - 1]:
            steps.append((slot := slot - 1, letter := letter - 1))
        else:
            steps.append((-1, letter := letter - 1))
    slot_steps, letter_steps = np.array(steps[::-1], np.intp).reshape(-1, 2).T
    return slot_steps, letter_steps


def with_punctuation_optional(slots: Slots) -> Slots:
    """Punctuation may end a word or, a little less readily, stand unheeded inside one."""
    slots, mark = slots.copy(), SYMBOLS.index(PUNCTUATION)
    slots[:, SYMBOLS.index(" ")] += slots[:, mark]
    slots[:, 0] += slots[:, mark] / 2
    slots[:, mark] = 0
    return slots
