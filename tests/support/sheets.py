"""Pages for the writers' tests, and their files."""

import io
from pathlib import Path

from PIL import Image

from inkd.formats import format_for_output
from inkd.ink import Annotation, Background, Box, Fix, Line, Page, Stroke, Word, union

AWKWARD = '../<b a="1">&amp; ]]> \x1b[31m\0 *x* (\\ 日本'


def written(name, pages):
    file = io.BytesIO()
    format_for_output(Path(), name).write(pages, file)
    return file.getvalue()


def picture(kind="PNG"):
    """White, with its top left quarter red."""
    image = Image.new("RGB", (200, 120), "white")
    image.paste("red", (0, 0, 100, 60))
    image.save(file := io.BytesIO(), kind)
    return file.getvalue()


def typed(*rows, **fields):
    """A page with a stroke across each word. Words are 20 by 6 mm, 25 mm apart, from (10, 10)."""
    strokes, lines = [], []
    for row, text in enumerate(rows):
        words, texts = [], text.split(" ")
        for column, word in enumerate(texts):
            if "\u0590" <= text[0] <= "\u06ff":
                column = len(texts) - 1 - column
            box = Box(10 + 25 * column, 10 + 12 * row, 30 + 25 * column, 16 + 12 * row)
            words.append(Word(word, box, (len(strokes),)))
            strokes.append(Stroke.of([box.x0, box.x1], [box.y0, box.y1]))
        lines.append(Line(text, union(word.box for word in words), words))
    return Page(strokes, lines=lines, **fields)


def full_page(rotation=0, image="PNG"):
    """100 by 60 mm with everything on it, partly at negative coordinates."""
    return Page(
        [Stroke.of([-10, 10], [30, 30], [1.7e12, 1.7e12 + 9], [0, 0.001])],
        AWKWARD,
        "work",
        fixes=(Fix((0,), AWKWARD),),
        rejected=(0,),
        marks=False,
        annotations=(
            Annotation("highlight", Box(40, -5, 50, 5), created=1.7e12),
            Annotation("highlight", Box(60, -5, 70, 5), hidden=True),
            Annotation("note", Box(40, 20, 75, 45), text="ring the plumber"),
            Annotation("ink", Box(-10, 40, 10, 40), [Stroke.of([-10, 10], [40, 40])]),
        ),
        rotation=rotation,
        background=Background(Box(-20, -10, 80, 50), picture(image)),
    )
