"""Measures the learning of a hand on pages with true word boxes: NAME.jpg beside NAME.tsv.

compare   the table that `inkd-cli scans evaluate` prints
train     the time, memory and size of a model of all pages
held-out  reads each third of the pages with a model that was chosen, calibrated and fitted on the rest
"""

import argparse
import resource
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

from inkd.ink import Box, union
from inkd.scans.analysis import analyse
from inkd.scans.learning import Line, Model, Page, Word, evaluate, load, train

PARTS = 3


class Reading(NamedTuple):
    truth: str | None
    """None where an automatic box is no true word."""
    known: bool
    text: str
    probability: float


def transcribed(image: Path) -> Page:
    """The table lists words in reading order, so a line ends where the next word lies further left."""
    rows: list[list[Word]] = []
    for entry in image.with_suffix(".tsv").read_text().splitlines()[1:]:
        *box, text = entry.split("\t")
        word = Word(Box(*map(int, box)), text)
        if not rows or word.box[2] < rows[-1][-1].box[0] or word.box[1] > rows[-1][-1].box[3]:
            rows.append([])
        rows[-1].append(word)
    lines = [Line(union([Box(*word.box) for word in row]), "", row) for row in rows]
    return Page(lambda: np.asarray(Image.open(image).convert("L")), lines)


def paired(words: list[Word], boxes: list[Box]) -> dict[int, str]:
    """The true text of each automatic box. True boxes are loose, so a quarter's overlap will do."""
    true, found = np.array([word.box for word in words])[:, None], np.array(boxes)[None]
    sides = np.minimum(true[..., 2:], found[..., 2:]) - np.maximum(true[..., :2], found[..., :2])
    shared = sides.clip(0).prod(2)
    overlap = shared / (sum((each[..., 2:] - each[..., :2]).prod(2) for each in (true, found)) - shared)
    return {
        int(box): words[word].text
        for word, box in enumerate(overlap.argmax(1))
        if overlap[word, box] >= 0.25 and overlap[:, box].argmax() == word
    }


def read(model: Model, page: Page) -> Iterator[list[Reading]]:
    """In the true boxes, then in the automatic ones."""
    grey, words = page.image(), [word for line in page.lines for word in line.words]
    automatic = [box for line in analyse(grey).lines for box in line.words]
    truths = [dict(enumerate(word.text for word in words)), paired(words, automatic)]
    for truth, guesses in zip(truths, model.read(grey, [[w.box for w in words], automatic]), strict=True):
        best = [each[0] if each else ("", 0.0) for each in guesses]
        yield [
            Reading(truth.get(at), truth.get(at) in model.vocabulary, *each) for at, each in enumerate(best)
        ]


def report(name: str, readings: list[Reading], known: int, words: int) -> None:
    right = np.array([each.text == each.truth for each in readings])
    chance = np.array([each.probability for each in readings])
    unknown = np.array([each.truth is not None and not each.known for each in readings])
    of_known = right[[each.known for each in readings]].sum() / known
    print(f"{name}: {of_known:.1%} of {known} known words, {right.sum() / words:.1%} of all {words}")
    print(f"  unknown words: {right[unknown].mean():.1%} right", end=", ")
    print(f"{((chance >= 0.5) & ~right)[unknown].mean():.1%} wrong with 0.5 or more")
    for low, high in [(0, 0.2), (0.2, 0.5), (0.5, 0.8), (0.8, 1.01)]:
        if (band := (low <= chance) & (chance < high)).any():
            print(
                f"  from {low}: {band.sum()}, mean {chance[band].mean():.2f}, {right[band].mean():.1%} right"
            )


def held_out(pages: list[Page]) -> None:
    true: list[Reading] = []
    automatic: list[Reading] = []
    for part in range(PARTS):
        model = load(train([page for at, page in enumerate(pages) if at % PARTS != part], show).to_bytes())
        print(model.row, flush=True)
        for page in pages[part::PARTS]:
            in_true, in_automatic = read(model, page)
            true += in_true
            automatic += in_automatic
    for name, readings in [("true boxes", true), ("automatic boxes", automatic)]:
        report(name, readings, sum(each.known for each in true), len(true))


def show(done: int, total: int, what: str) -> None:
    print(f"{time.process_time():.0f} s {done}/{total} {what}", file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("task", choices=["compare", "train", "held-out"])
    parser.add_argument("data", type=Path)
    args = parser.parse_args()
    pages = [transcribed(image) for image in sorted(args.data.glob("*.jpg"))]
    if args.task == "compare":
        for row in evaluate(pages, show):
            print(*row[:4], f"{row.known or 0:.1%}", f"{row.overall:.1%}", sep="\t")
    elif args.task == "train":
        model = train(pages, show)
        print(model.row, f"{len(model.to_bytes()) / 1e6:.1f} MB")
    else:
        held_out(pages)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    print(f"{time.process_time():.0f} s of CPU, {peak} MB at the peak")


if __name__ == "__main__":
    main()
