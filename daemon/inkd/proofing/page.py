"""The steps from a page's strokes to its corrected view."""

from collections.abc import Collection, Sequence

from inkd.ink import Stroke
from inkd.proofing.result import Proof

VERSION = 0


def proofread(strokes: Sequence[Stroke], rejected: Collection[int] = ()) -> Proof:
    return Proof([], frozenset(), frozenset(), list(enumerate(strokes)))
