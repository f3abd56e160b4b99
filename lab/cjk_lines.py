"""Reading and typed search of Chinese and Japanese in rows and columns, spaced and tight.

python -m lab.cjk_lines kanji.jsonl.gz
"""

import random
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from rapidfuzz.distance import Levenshtein

from inkd.ink import Stroke, bounds
from inkd.proofing import proofread
from inkd.recognition import read_page
from inkd.search import Query, TypedWatch
from lab.cjk.synthetic import write
from lab.notebooks import read_notebooks

Character = tuple[str, Sequence[Stroke]]

PROSE = (
    "明日は朝から東京の会社で新しい計画について話します。資料をコピーして、昼までに部長へ送ってください。"
    "帰りにスーパーで牛乳とパンを買うつもりです。週末は天気がよければ、家族と川の近くを散歩したい。"
    "図書館で借りた本は、来月の三日までに返さなければなりません。"
)
SIZE, PER_LINE = 7.0, 14


def arranged(characters: Sequence[Character], vertical: bool, gap: float) -> list[Stroke]:
    """A page of them. `gap` is the clear space between neighbours, in character sizes."""
    page, along = [], 0.0
    for number, (text, ink) in enumerate(characters):
        line, place = divmod(number, PER_LINE)
        box, across = bounds(ink), 1.6 * SIZE * line
        along = along if place else 20.0
        room = max(box.y1 - box.y0 if vertical else box.x1 - box.x0, SIZE / 2)
        aside = 0.35 * SIZE * (text in "。、")
        x, y = (
            (190 - across + aside, along + room / 2) if vertical else (along + room / 2, 20 + across + aside)
        )
        dx, dy = x - (box.x0 + box.x1) / 2, y - (box.y0 + box.y1) / 2
        page += [Stroke.of(stroke.x + dx, stroke.y + dy) for stroke in ink]
        along += room + gap * SIZE
    return page


def simulated(text: str, seed: int, vertical: bool) -> list[Character]:
    inks = zip(text, write(text, seed, vertical, SIZE), strict=True)
    return [(c, [s.turned(90) for s in ink] if vertical and c == "ー" else ink) for c, ink in inks]


def measure(pages: Sequence[Sequence[Character]], vertical: bool, gap: float) -> Iterator[str]:
    """Character errors, F1 of typed phrases of one and of three characters, false marks, and time."""
    errors = marks = 0
    seconds, right, asked = 0.0, {1: 0, 3: 0}, {1: 0, 3: 0}
    for characters in pages:
        page, truth = arranged(characters, vertical, gap), "".join(text for text, _ in characters)
        owners = [n for n, (_, ink) in enumerate(characters) for _ in ink]
        start = time.process_time()
        reading = read_page(page)
        seconds += time.process_time() - start
        errors += Levenshtein.distance(truth, "".join(line.text for line in reading.lines))
        marks += len(proofread(page).corrections)
        for length in right:
            starts = range(len(truth) - length + 1)
            texts = sorted({text for n in starts if (text := truth[n : n + length]).isalpha()})
            for text in random.Random(0).sample(texts, min(50, len(texts))):
                wanted = {n for n in starts if truth.startswith(text, n)}
                hits = TypedWatch(Query(text=text)).hits(0, reading)
                found = {owners[hit.strokes[len(hit.strokes) // (2 * length)]] for hit in hits}
                right[length] += sum(any(n <= at < n + length for at in found) for n in wanted)
                asked[length] += len(wanted) + len(hits)
    count = sum(map(len, pages))
    yield f"{errors / count:.1%}"
    yield from (f"{2 * right[length] / asked[length]:.3f}" for length in right)
    yield from (str(marks), f"{1000 * seconds / count:.1f}")


def main(file: str) -> None:
    (book,) = read_notebooks(Path(file))
    real = [(word.text, book.ink(word)) for word in book.words]
    print("| Ink | Lines | Gap | Character errors | F1, one | F1, three | False marks | ms a character |")
    for vertical in (False, True):
        prose = [simulated(PROSE, seed, vertical) for seed in range(2)]
        for name, pages in (("Real kanji", [real[:125], real[125:]]), ("Simulated prose", prose)):
            for gap in (0.4, 0.05):
                cells = name, "Columns" if vertical else "Rows", str(gap), *measure(pages, vertical, gap)
                print("|", " | ".join(cells), "|")


if __name__ == "__main__":
    main(*sys.argv[1:])
