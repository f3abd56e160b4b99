"""What the scans' workers are asked to do. Only they load the extra."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from inkd.ink import Box, Line
from inkd.service.scans.picture import Picture

if TYPE_CHECKING:
    from inkd.scans import learning

Guesses = Sequence[tuple[str, float]]
"""A word's likeliest texts with their probabilities, best first."""
Report = Callable[..., None]


Corpus = Sequence[tuple[Picture, Sequence[Line]]]


def analyse(picture: Picture) -> tuple[int, bytes]:
    """How far the image was turned, and its analysis."""
    from inkd.scans import analysis

    turn = picture.frame().turn
    return turn, analysis.analyse(picture.grey(turn)).to_bytes()


def read(picture: Picture, model: Path, stamp: str, lines: Sequence[Sequence[Box]]) -> list[list[Guesses]]:
    frame = picture.frame()
    upright = [list(map(frame.upright, line)) for line in lines]
    found = _model(model, stamp).read(picture.grey(frame.turn), upright)
    return [[[(str(text), float(share)) for text, share in word] for word in line] for line in found]


def train(corpus: Corpus, report: Report) -> tuple[bytes, dict[str, Any]]:
    from inkd.scans import learning

    model = learning.train(_pages(corpus), report)
    return model.to_bytes(), {"best": model.row._asdict(), "words": len(model.vocabulary)}


def evaluate(corpus: Corpus, report: Report) -> dict[str, Any]:
    from inkd.scans import learning

    return {"rows": [row._asdict() for row in learning.evaluate(_pages(corpus), report)]}


def _pages(corpus: Corpus) -> "list[learning.Page]":
    from inkd.scans import learning

    def page(picture: Picture, lines: Sequence[Line]) -> learning.Page:
        frame = picture.frame()
        upright = [
            learning.Line(
                frame.upright(box), text, [learning.Word(frame.upright(w.box), w.text) for w in words]
            )
            for text, box, words in lines
        ]
        return learning.Page(partial(picture.grey, frame.turn), upright)

    return [page(*each) for each in corpus]


@lru_cache(maxsize=1)
def _model(path: Path, _stamp: str) -> "learning.Model":
    from inkd.scans import learning

    return learning.load(path.read_bytes())
