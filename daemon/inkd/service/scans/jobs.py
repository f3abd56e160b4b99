"""What the scans' workers are asked to do. Only they load the extra."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from inkd.documents import decoding
from inkd.ink import Box, Line

if TYPE_CHECKING:
    from inkd.scans import learning
    from inkd.scans.result import Grey

Guesses = Sequence[tuple[str, float]]
"""A word's likeliest texts with their probabilities, best first."""
Report = Callable[..., None]


class Picture(NamedTuple):
    path: Path
    number: int
    pixels: tuple[int, int]

    def grey(self) -> "Grey":
        return decoding.grey(*self)


Corpus = Sequence[tuple[Picture, Sequence[Line]]]


def analyse(picture: Picture) -> bytes:
    from inkd.scans import analysis

    return analysis.analyse(picture.grey()).to_bytes()


def read(picture: Picture, model: Path, stamp: str, lines: Sequence[Sequence[Box]]) -> list[list[Guesses]]:
    found = _model(model, stamp).read(picture.grey(), lines)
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

    def line(each: Line) -> learning.Line:
        return learning.Line(each.box, each.text, [learning.Word(w.box, w.text) for w in each.words])

    return [learning.Page(picture.grey, list(map(line, lines))) for picture, lines in corpus]


@lru_cache(maxsize=1)
def _model(path: Path, _stamp: str) -> "learning.Model":
    from inkd.scans import learning

    return learning.load(path.read_bytes())
