"""Measures search by example on labelled scans. Each query is a labelled box of a word that recurs."""

import random
import time
from collections import Counter
from pathlib import Path

import click
import numpy as np

from inkd.ink import Box
from inkd.scans.analysis import analyse
from inkd.scans.spotting import DEFAULT_THRESHOLD, Spot, search
from inkd.search import QueryError
from lab.scans.segmentation import SPOILERS, Labelled, overlaps, read_labelled

_LIMIT = 100


def _judged(spots: list[Spot], pages: list[Labelled], asked: tuple[int, int]) -> list[tuple[float, bool]]:
    """The query's own place and longer words that contain it count neither way."""
    text, seen, verdicts = pages[asked[0]].texts[asked[1]], set(), []
    for page, box, score in spots:
        overlap = overlaps(pages[page].boxes, box)
        word = int(overlap.argmax())
        found = pages[page].texts[word] if overlap[word] >= 0.25 else ""
        if text not in found or (found == text and (page, word) != asked):
            verdicts.append((score, found == text and (page, word) not in seen))
            seen.add((page, word))
    return verdicts


@click.command(help=__doc__)
@click.argument("images", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--spoil", type=click.Choice(list(SPOILERS)), default="plain", help="Every other page.")
@click.option("--queries", type=click.IntRange(1), default=100, show_default=True)
def main(images: tuple[Path, ...], spoil: str, queries: int) -> None:
    pages = [SPOILERS[spoil if n % 2 else "plain"](read_labelled(path)) for n, path in enumerate(images)]
    analyses = {number: analyse(np.asarray(page.image)) for number, page in enumerate(pages)}
    counts = Counter(text for page in pages for text in page.texts)
    words = [(n, w, text) for n, page in enumerate(pages) for w, text in enumerate(page.texts)]
    words = [word for word in words if len(word[2]) >= 4 and counts[word[2]] > 1]
    precisions, shown, wanted, seconds = [], [], 0, []
    for page, word, text in random.Random(0).sample(words, min(queries, len(words))):
        started = time.process_time()
        try:
            spots = search(analyses[page], Box(*pages[page].boxes[word]), analyses, limit=_LIMIT, threshold=0)
        except QueryError:
            spots = []
        seconds.append(time.process_time() - started)
        verdicts = _judged(spots, pages, (page, word))
        ranks = [rank for rank, (_, right) in enumerate(verdicts, 1) if right]
        others = min(counts[text] - 1, _LIMIT)
        precisions.append(sum(n / rank for n, rank in enumerate(ranks, 1)) / others)
        shown += [right for score, right in verdicts if score >= DEFAULT_THRESHOLD]
        wanted += others
    click.echo(f"mAP {np.mean(precisions):.3f}, F1 {2 * sum(shown) / (len(shown) + wanted):.3f}")
    click.echo(f"a query: {1000 * np.median(seconds):.0f} ms of processor time")


if __name__ == "__main__":
    main()
