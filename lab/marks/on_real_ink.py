"""Draws one synthetic mark at a time onto real pages, and counts those that are found and aimed right.

python -m lab.marks.on_real_ink notebooks/english.jsonl.gz
"""

import random
from collections import Counter
from itertools import pairwise
from pathlib import Path

import click
import numpy as np

from inkd.demo.corrections import CORRECTIONS, Spot, mark_up
from inkd.ink import Stroke, bounds
from inkd.proofing import Action, Correction, proofread
from lab.notebooks import read_notebooks


def spot(strokes: list[Stroke], word: range, following: range) -> Spot:
    points = np.concatenate([strokes[n].y for n in word])
    top, bottom = np.percentile(points, (20, 85))
    box, after = (bounds(strokes[n] for n in ids) for ids in (word, following))
    return Spot(box.x0, box.x1, after.x0, after.x1, float(top), float(bottom))


def is_aimed(found: Correction, strokes: list[Stroke], word: range, following: range) -> bool:
    """Whole-word marks must take 90% of their words' points and no other word's."""
    if found.action.startswith(("insert", "delete")):
        return set(found.targets) <= {*word, *following}
    meant = {*word, *following} if found.action == "transpose" else set(word)
    taken = sum(len(strokes[n]) for n in found.targets)
    return set(found.targets) <= meant and taken >= 0.9 * sum(len(strokes[n]) for n in meant)


@click.command()
@click.argument("file", type=click.Path(exists=True, path_type=Path))
@click.option("--pages", default=3, help="How many of each writer's pages to mark.")
@click.option("--at-once", is_flag=True, help="Mark the words just written, not a finished page.")
def main(file: Path, pages: int, at_once: bool) -> None:
    rng, tried = random.Random(0), 0
    found, aimed = Counter[Action](), Counter[Action]()
    for notebook in read_notebooks(file):
        for number, page in enumerate(notebook.pages[:pages]):
            words = [word.strokes for word in notebook.words if word.page == number][:24]
            pairs = [(a, b) for a, b in pairwise(words[:-4]) if page[b[0]].box.x0 > page[a[0]].box.x0]
            tried += 1
            for action in CORRECTIONS:
                word, following = rng.choice(pairs)
                needs_both = action in ("insert-at-start", "delete-space", "transpose", "move")
                last = (following if needs_both else word) if at_once else words[-1]
                strokes = page[: last.stop]
                added = mark_up(action, spot(page, word, following), rng.randrange(2**32), mess=0.4)
                for correction in proofread(strokes + added).corrections:
                    if correction.action == action and correction.mark[0] == len(strokes):
                        found[action] += 1
                        whole = len(correction.mark + correction.written) == len(added)
                        aimed[action] += whole and is_aimed(correction, strokes, word, following)
    for action in CORRECTIONS:
        click.echo(f"{action:16} found {found[action]:3} and aimed right {aimed[action]:3} of {tried}")


if __name__ == "__main__":
    main()
