"""Draws every mark on synthetic writing, beside the page that inkd makes of it.

python -m lab.marks.picture docs/images/marks.png
"""

from pathlib import Path

import click

from inkd.demo.corrections import EXAMPLES
from inkd.formats.panels import Panel
from inkd.formats.png import draw
from inkd.ink import Page, Stroke
from inkd.proofing import proofread

_COLUMN_MM = 62


@click.command()
@click.argument("out", type=click.Path(dir_okay=False, path_type=Path))
def main(out: Path) -> None:
    panels = []
    for pair in zip(EXAMPLES[::2], EXAMPLES[1::2], strict=True):
        ink: list[Stroke] = []
        for column, example in enumerate(pair):
            strokes = example.written()
            views = strokes, [stroke for _, stroke in proofread(strokes).view]
            for offset, view in enumerate(views, 2 * column):
                ink += [Stroke.of(stroke.x + offset * _COLUMN_MM, stroke.y) for stroke in view]
        panels.append(Panel(Page(ink), "   |   ".join(example.caption for example in pair)))
    with out.open("wb") as file:
        draw(panels, file)


if __name__ == "__main__":
    main()
