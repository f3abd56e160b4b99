"""Real strokes that have a mark's shape, and real writing that has none. All labels are model-labelled:
they follow from the character or doodle that the writer was asked for, and from the rules here."""

import zlib
from collections import defaultdict
from pathlib import Path

import numpy as np

from inkd.proofing.shapes import CARETS_DOWN, CARETS_UP, Symbol
from inkd.proofing.shapes.trace import POINTS, Trace, crossings, distances, extent, normalised
from lab.records import ink_of, records

# What each group should rank as, after `_as_mark` has turned it.
SHAPES: dict[str, tuple[Symbol, ...]] = {
    "^": CARETS_UP,
    "< >": CARETS_UP,
    "v V": CARETS_DOWN,
    "[ ]": (Symbol.DELETE_SPACE,),
    "~": (Symbol.TRANSPOSE_OVER,),
    "S": (Symbol.TRANSPOSE_OVER,),
    "looped l x X": (Symbol.DELETE,),
    "O 0 circle": (Symbol.CIRCLE,),
    "- _": (Symbol.STRIKE,),
    "|": (Symbol.BAR,),
    "zigzag squiggle tornado": (Symbol.SCRATCH_OUT,),
}
_GROUPS = {name: group for group in SHAPES for name in group.split()}
_UNLIKE_MARKS = set("abBcCdEfgGhJkmMnpPqRsSwWy2356789@&?{}<>")
_BOXES = ("square", "triangle", "star")
# Letters that some hands write exactly as a mark. Training accepts either answer.
LOOKALIKES: dict[str, tuple[Symbol, ...]] = {
    **dict.fromkeys("uU", (Symbol.DELETE_SPACE, *CARETS_DOWN)),
    **dict.fromkeys("zZ", (Symbol.INSERT_SPACE_FALLING,)),
    **dict.fromkeys("()", (Symbol.BAR,)),
    "e": (Symbol.DELETE,),
    "N": (Symbol.TRANSPOSE_OVER,),
    "L": (Symbol.CARET_DOWN_END,),
    "r": CARETS_DOWN,
}


def read(folder: Path, held_out: bool) -> dict[str, list[Trace]]:
    """The groups of SHAPES and LOOKALIKES, and `letters`, `words` and `boxes`.

    A quarter of the writers, and of the doodles, are held out."""
    groups: dict[str, list[Trace]] = defaultdict(list)
    for file, every in (("characters", 1), ("doodles", 1), ("words", 3)):
        for number, record in enumerate(records(folder / f"{file}.jsonl.gz", every)):
            if (zlib.crc32(record.get("writer", str(number)).encode()) % 4 == 0) != held_out:
                continue
            name, count = record.get("text") or record.get("subject", ""), len(record["strokes"])
            if not (len(name) >= 3 * count if file == "words" else count == 1):
                continue
            points = max(ink_of(record), key=lambda stroke: distances(stroke)[-1])
            if len(points) < 5 or not extent(points):
                continue
            if file == "words":
                groups["words"].append(points)
                continue
            if name in _GROUPS and _qualifies(name, points):
                groups[_GROUPS[name]].append(_as_mark(name, points))
            if name in LOOKALIKES:
                groups[name].append(points)
            elif name in _UNLIKE_MARKS or name in _BOXES:
                groups["boxes" if name in _BOXES else "letters"].append(points)
    return groups


def _qualifies(name: str, points: Trace) -> bool:
    """Most l's have no loop and many squiggles are one wave, so those groups are picked by geometry."""
    if name in ("l", "x", "X"):
        trace = normalised(points)
        earlier, later = crossings(trace)
        tails = len(earlier) == 1 and earlier[0] >= 6 and later[0] < POINTS - 7
        return bool(tails and later[0] - earlier[0] >= 16 and abs(trace[0] - trace[-1]) > 0.3)
    if name in ("zigzag", "squiggle", "tornado"):
        return bool(distances(points)[-1] > 2.8 * abs(extent(points)))
    return True


def _as_mark(name: str, points: Trace) -> Trace:
    if name == "S":
        return np.asarray(1.5 * points.imag + 1j * points.real)
    return np.asarray(points * {"<": 1j, ">": -1j, "[": -1j, "]": 1j}.get(name, 1))
