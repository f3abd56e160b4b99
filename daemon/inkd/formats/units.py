"""A size for ink whose file gives no units."""

from collections.abc import Callable, Collection

import numpy as np

from inkd.formats.source import Source
from inkd.ink import Stroke

_TALL_STROKE_MM = 6.0
_FLAT = 1e-6


def sizer(unitless: set[Stroke], source: Source) -> Callable[[Stroke], Stroke]:
    """Brings these strokes to millimetres by one guess for them all, and leaves any other as it is."""
    scale = _guess_scale(unitless, source) if unitless else 1.0
    return lambda s: Stroke.of(s.x * scale, s.y * scale, s.t, s.pressure) if s in unitless else s


def _guess_scale(strokes: Collection[Stroke], source: Source) -> float:
    """Millimetres for each unit, such that the taller strokes are as tall as handwritten letters."""
    # Width counts a little, so that ink of nothing but dashes gets a size too.
    sizes = [max(stroke.box.height, stroke.box.width / 10) for stroke in strokes]
    tall = float(np.percentile(sizes, 75))
    scale = float(f"{_TALL_STROKE_MM / tall:.2g}") if tall > _FLAT else 1.0
    source.note(f"it gives no units; guessed {scale:g} mm a unit from the size of the writing")
    return scale
