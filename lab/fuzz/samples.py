"""A small page that has a little of everything, for seeds."""

import io

from PIL import Image

from inkd.ink import Annotation, Background, Box, Fix, Line, Page, Stroke, Word

STROKES = [
    Stroke.of([10, 11, 12.5, 13], [20, 24, 20, 24], [0, 10, 20, 30], [0.2, 0.5, 0.5, 0.1]),
    Stroke.of([15, 15.5, 17], [20, 24, 21]),
]
BOX = Box(10, 20, 17, 24)
LINES = [Line(r"k\u{i}\uline{uo} é", BOX, [Word(r"k\u{i}\uline{uo}", BOX), Word("é", BOX)])]


def picture(kind: str = "PNG", mode: str = "L", **options: object) -> bytes:
    Image.linear_gradient("L").resize((40, 30)).convert(mode).save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


PAGE = Page(
    STROKES,
    "Café",
    "notes",
    "48.0.12.8",
    [Line("no", BOX, [Word("no", BOX, (0, 1))])],
    fixes=[Fix((0,), "n")],
    rejected=(1,),
    annotations=[Annotation("note", BOX, STROKES[1:], "see", created=5), Annotation("highlight", BOX)],
    rotation=90,
    background=Background(Box(0, 0, 40, 30), picture()),
)
SCAN = Page([], background=Background(Box(0, 0, 40, 30), picture(), (40, 30)), transcriptions={"": LINES})
