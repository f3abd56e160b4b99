"""Trains the 64 stroke types of `vq` on a folder with words.jsonl.gz and doodles.jsonl.gz."""

import json
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import click
import numpy as np

from inkd.ink import Floats, Stroke, strokes_from_wire
from inkd.search import rubine
from inkd.search.kernel.pieces import TYPES
from inkd.search.pieces import Paths, Pieces, writing_size
from inkd.search.vq import CODEBOOK, Codebook, nearest
from lab.records import lines_of, records

_WORDS_A_WRITER = 60
_DOODLE_STEP = 4
_LONGEST = 8
"""In sizes. Longer pieces are few, and would each claim a type."""
_ROUNDS = 40

Writing = tuple[str, list[Stroke]]


def writers(path: Path) -> Iterator[list[Writing]]:
    """Some words of each, in alphabetical order so that repeated words come together."""
    words = defaultdict(list)
    for line in lines_of(path):
        record = json.loads(line)
        words[record["writer"]].append((record["text"], line))
    for written in words.values():
        middle = sorted(written)[len(written) // 3 :][:_WORDS_A_WRITER]
        yield [(text, strokes_from_wire(json.loads(line)["strokes"])) for text, line in middle]


def doodles(path: Path) -> Iterator[Paths]:
    """They have the straight and square strokes that Latin words lack."""
    for record in records(path, _DOODLE_STEP):
        strokes = strokes_from_wire(record["strokes"])
        yield Pieces.cut(strokes, writing_size(strokes)).paths(rubine.POINTS)


def read_pieces(folder: Path) -> tuple[Paths, Floats]:
    """Pieces, and by how much their features differ where one writer has written a word twice."""
    paths, differences = list(doodles(folder / "doodles.jsonl.gz")), []
    for words in writers(folder / "words.jsonl.gz"):
        size = writing_size([stroke for _, strokes in words for stroke in strokes])
        cut = [(text, Pieces.cut(strokes, size)) for text, strokes in words]
        paths += [pieces.paths(rubine.POINTS) for _, pieces in cut]
        for (text, one), (next_text, other) in pairwise(cut):
            if text == next_text and np.array_equal(one.firsts, other.firsts):
                first, second = (rubine.features(pieces.paths(rubine.POINTS)) for pieces in (one, other))
                differences.append(first - second)
    every = np.concatenate(paths)
    return every[np.abs(np.diff(every)).sum(1) < _LONGEST], np.concatenate(differences)


def cluster(vectors: Floats) -> Floats:
    """Lloyd's k-means."""
    centres = np.random.default_rng(0).choice(np.unique(vectors, axis=0), TYPES, replace=False)
    for _ in range(_ROUNDS):
        types = nearest(vectors, centres)
        centres = np.array([vectors[types == each].mean(0) for each in range(TYPES)])
    return centres


def joined(first: Paths, second: Paths) -> Paths:
    points = np.concatenate([first, second - second[0] + first[-1]])
    along = np.abs(np.diff(points, prepend=points[0])).cumsum()
    return np.asarray(np.interp(np.linspace(0, along[-1], rubine.POINTS), along, points))


def train(paths: Paths, differences: Floats) -> Codebook:
    whitening = np.linalg.cholesky(np.linalg.inv(np.cov(differences.T)))
    vectors = rubine.features(paths) @ whitening
    centres = cluster(vectors)
    types = nearest(vectors, centres)
    averages = [(paths - paths[:, :1])[types == each].mean(0) for each in range(TYPES)]
    lengths = np.array([np.abs(np.diff(paths[types == each])).sum(1).mean() for each in range(TYPES)])
    pairs = np.array([joined(first, second) for first in averages for second in averages])
    merged = nearest(rubine.features(pairs) @ whitening, centres)
    return Codebook(whitening, centres, lengths, merged.reshape(TYPES, TYPES))


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    paths, differences = read_pieces(folder)
    np.savez_compressed(CODEBOOK, **train(paths, differences)._asdict())
    click.echo(f"{len(paths):,} pieces, {len(differences):,} of them written twice")


if __name__ == "__main__":
    main()
