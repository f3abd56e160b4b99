"""Measure the layout analysis on labelled pages: python -m lab.layout.evaluate FILE.jsonl.gz..."""

import cmath
import math
import time
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click
import numpy as np
from PIL import Image, ImageDraw

from inkd.ink import Stroke, bounds
from inkd.layout import Layout, analyse
from lab.records import ink_of, records

Verdicts = dict[str, list[bool]]
_COLOURS = [("black", "grey"), ("blue", "deepskyblue"), ("darkgreen", "limegreen")]


def judge_kinds(record: dict[str, Any], layout: Layout) -> Verdicts:
    truths = record.get("kinds") or ["text"] * len(layout.kinds)
    verdicts: Verdicts = defaultdict(list)
    for truth, kind in zip(truths, layout.kinds, strict=True):
        verdicts["kinds"].append(truth == kind)
        if "kinds" in record:
            verdicts[f"{truth} recall"].append(truth == kind)
    return verdicts


def judge_lines(record: dict[str, Any], layout: Layout, turn: float) -> Verdicts:
    """A line or word is found if it shares nine tenths of its points with one of ours."""
    points = [len(stroke["x"]) for stroke in record["strokes"]]

    def matches(truths: Iterable[Iterable[int]], found: list[tuple[int, ...]]) -> list[int | None]:
        owner = {stroke: n for n, group in enumerate(found) for stroke in group}

        def match(truth: set[int]) -> int | None:
            for n in {owner[stroke] for stroke in truth if stroke in owner}:
                both, either = truth.intersection(found[n]), truth.union(found[n])
                if sum(points[i] for i in both) >= 0.9 * sum(points[i] for i in either):
                    return n
            return None

        return [match(set(truth)) for truth in truths]

    true_lines: dict[int, list[int]] = defaultdict(list)
    for word in record["words"]:
        true_lines[word["line"]].extend(range(*word["strokes"]))
    lines = matches(true_lines.values(), [line.strokes for line in layout.lines])
    words = matches(
        (range(*w["strokes"]) for w in record["words"]), [w for line in layout.lines for w in line.words]
    )
    numbers = [n for n in lines if n is not None]
    return {
        "lines": [n is not None for n in lines],
        "our lines true": [n in numbers for n in range(len(layout.lines))],
        "upright": [math.cos(layout.lines[n].angle - turn) > 0.95 for n in numbers],
        "right to left": [layout.lines[n].right_to_left for n in numbers],
        "pages in order": [numbers == sorted(numbers)],
        "words": [n is not None for n in words],
    }


def picture(strokes: list[Stroke], layout: Layout, pixels: int = 900) -> Image.Image:
    """Drawings are red. Lines are numbered and take turns of three colours, and their words of two shades."""
    box = bounds(strokes)
    scale = (pixels - 40) / max(box.width, box.height, 1)
    image = Image.new("RGB", (round(box.width * scale) + 40, round(box.height * scale) + 40), "white")
    pen, colours = ImageDraw.Draw(image), ["red"] * len(strokes)
    paths = [
        list(zip((s.x - box.x0) * scale + 25, (s.y - box.y0) * scale + 25, strict=True)) for s in strokes
    ]
    for n, line in enumerate(layout.lines):
        x, y = paths[line.strokes[0]][0]
        pen.text((x - 16, y - 12), str(n), fill="magenta")
        for w, word in enumerate(line.words):
            for stroke in word:
                colours[stroke] = _COLOURS[n % 3][w % 2]
    for path, colour in zip(paths, colours, strict=True):
        pen.line([*path, (path[-1][0] + 1, path[-1][1])], fill=colour, width=2)
    return image


@click.command(help=__doc__)
@click.argument(
    "files", nargs=-1, required=True, type=click.Path(exists=True, dir_okay=False, path_type=Path)
)
@click.option("--turn", default=0.0, help="Turn every page clockwise by so many degrees.")
@click.option("--fixation/--no-fixation", default=True)
@click.option("--every", type=click.IntRange(1), default=1, help="Take every Nth page.")
@click.option(
    "--pictures", type=click.Path(file_okay=False, path_type=Path), help="Draw each page into this folder."
)
def main(files: tuple[Path, ...], turn: float, fixation: bool, every: int, pictures: Path | None) -> None:
    for file in files:
        totals: Verdicts = defaultdict(list)
        seconds = []
        for n, record in enumerate(records(file, every)):
            turned = (path * cmath.exp(1j * math.radians(turn)) for path in ink_of(record))
            strokes = [Stroke.of(path.real, path.imag) for path in turned]
            start = time.process_time()
            layout = analyse(strokes, fixation=fixation)
            seconds.append(time.process_time() - start)
            verdicts = judge_kinds(record, layout)
            if "words" in record:
                verdicts |= judge_lines(record, layout, math.radians(turn))
            for name, values in verdicts.items():
                totals[name] += values
            if pictures:
                pictures.mkdir(parents=True, exist_ok=True)
                picture(strokes, layout).save(pictures / f"{file.name.split('.')[0]}-{n}.png")
        shares = ", ".join(
            f"{name} {np.mean(values):.4f}" for name, values in sorted(totals.items()) if values
        )
        click.echo(f"{file.name}: {shares}, median {1000 * np.median(seconds):.0f} ms")


if __name__ == "__main__":
    main()
