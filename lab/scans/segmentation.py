"""Measures how well words are found on labelled scans, as they are and spoiled in several ways."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

from inkd.ink import Box
from inkd.scans.analysis import Analysis, analyse


class Labelled(NamedTuple):
    image: Image.Image
    boxes: NDArray[np.float64]
    texts: list[str]


def read_labelled(path: Path) -> Labelled:
    """An image, and beside it a `.tsv` with a heading and then `x0 y0 x1 y1 text` for each word."""
    rows = [row.split("\t") for row in path.with_suffix(".tsv").read_text(encoding="utf-8").splitlines()[1:]]
    boxes = np.array([row[:4] for row in rows], float)
    return Labelled(Image.open(path).convert("L"), boxes, [row[4] for row in rows])


def overlaps(boxes: NDArray[np.float64], box: Box) -> NDArray[np.float64]:
    """Intersection over union."""
    shared = (np.minimum(boxes[:, 2:], box[2:]) - np.maximum(boxes[:, :2], box[:2])).clip(0).prod(1)
    return np.asarray(shared / ((boxes[:, 2:] - boxes[:, :2]).prod(1) + box.width * box.height - shared))


def _turned(page: Labelled, degrees: float = 7) -> Labelled:
    image = page.image.rotate(degrees, Image.Resampling.BICUBIC, expand=True, fillcolor=30)
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    corners = page.boxes[:, [0, 1, 0, 3, 2, 1, 2, 3]].reshape(-1, 4, 2) - np.divide(page.image.size, 2)
    corners = corners @ [[cos, -sin], [sin, cos]] + np.divide(image.size, 2)
    return Labelled(image, np.hstack([corners.min(1), corners.max(1)]), page.texts)


def _squared(page: Labelled) -> Labelled:
    y, x = np.indices(page.image.size[::-1], sparse=True)
    rules = ((y + x // 150) % 59 < 3) | ((x - y // 150) % 59 < 3)
    return page._replace(image=Image.fromarray((page.image * np.where(rules, 0.6, 1)).astype(np.uint8)))


def _shaded(page: Labelled) -> Labelled:
    y, x = np.indices(page.image.size[::-1], sparse=True)
    light = (1 - 0.4 * x / x.max()) * (0.8 + 0.2 * np.tanh((y - x - 600) / 40))
    grey = page.image * light + np.random.default_rng(0).normal(0, 5, light.shape)
    return page._replace(image=Image.fromarray(grey.clip(0, 255).astype(np.uint8)))


def _small(page: Labelled) -> Labelled:
    return Labelled(page.image.reduce(3), page.boxes / 3, page.texts)


SPOILERS: dict[str, Callable[[Labelled], Labelled]] = {
    "plain": lambda page: page,
    "turned": _turned,
    "squared": _squared,
    "shaded": _shaded,
    "small": _small,
}


def _matched(page: Labelled, found: list[Box]) -> int:
    """Labelled boxes are loose, above and below most of all, so both are given the labelled height."""
    matched = set()
    for box in found:
        nearest = int(overlaps(page.boxes, box).argmax())
        x0, y0, x1, y1 = page.boxes[nearest]
        if y0 < (box.y0 + box.y1) / 2 < y1:
            shared = min(x1, box.x1) - max(x0, box.x0)
            if shared >= 0.6 * (max(x1, box.x1) - min(x0, box.x0)):
                matched.add(nearest)
    return len(matched)


def _picture(page: Labelled, analysis: Analysis) -> Image.Image:
    picture = page.image.convert("RGB")
    draw = ImageDraw.Draw(picture)
    for number, line in enumerate(analysis.lines):
        for word in line.words:
            draw.rectangle(word, outline=("red", "blue", "green")[number % 3], width=1 + picture.width // 700)
    return picture


@click.command(help=__doc__)
@click.argument("images", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--pictures", type=click.Path(exists=True, path_type=Path), help="Draw the words into here.")
def main(images: tuple[Path, ...], pictures: Path | None) -> None:
    for name, spoil in SPOILERS.items():
        counts = np.zeros(3)
        for path in images:
            page = spoil(read_labelled(path))
            analysis = analyse(np.asarray(page.image))
            found = [word for line in analysis.lines for word in line.words]
            counts += _matched(page, found), len(page.boxes), len(found)
            if pictures:
                _picture(page, analysis).save(pictures / f"{path.stem}-{name}.jpg")
        click.echo(f"{name}: recall {counts[0] / counts[1]:.2f}, precision {counts[0] / counts[2]:.2f}")


if __name__ == "__main__":
    main()
