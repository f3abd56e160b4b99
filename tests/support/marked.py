"""A note with a word struck through."""

import numpy as np

from inkd.demo.handwriting import write_page
from inkd.ink import Stroke, bounds

NOTE = write_page("please send the garden invoice today\nlunch by the harbour", seed=1)
STRUCK, AFTER = (list(word.strokes) for word in NOTE.words[3:5])
MARK = len(NOTE.strokes)


def _strike():
    box, x_height = bounds(NOTE.strokes[n] for n in STRUCK), NOTE.strokes[STRUCK[-1]].box
    x = np.linspace(box.x0 - 0.5, box.x1 + 0.5, 40)
    days_later = NOTE.strokes[-1].t[-1] + 3 * 86_400_000
    return Stroke.of(x, np.full(40, (x_height.y0 + x_height.y1) / 2), days_later + 10 * np.arange(40))


STROKES = [*NOTE.strokes, _strike()]
WIRE = [stroke.to_wire() for stroke in STROKES]
