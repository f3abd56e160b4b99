"""More pages for the demo's web page, so that every part of it has something to show."""

import io
from collections.abc import Iterable

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from inkd.client import Client
from inkd.client import Stroke as WireStroke
from inkd.demo.corrections import EXAMPLES
from inkd.demo.handwriting import write_page, write_word
from inkd.ink import Stroke

_SHOWN_CORRECTIONS = ("a sound reason", "we saw one moon", "a new car came", "a notebook here", "a warm day")
_RECIPE = "Lemon cake\nthree eggs and a cup of sugar\nzest of two lemons\nfold in the flour\nbake for an hour"
_LETTER = (
    "Thank you for asking about the garden wall.",
    "We can rebuild it in the old brick, with a new gate,",
    "in the second week of May.",
    "",
    "The work will take four days, if the weather holds.",
    "Please let us know by Friday.",
)
_PIXELS_PER_MM = 6


def furnish(client: Client, titles: Iterable[str]) -> None:
    """`titles` are for the pages that the pen has written."""
    for page, title in zip(client.pages(), titles, strict=False):
        client.call("page.rename", page=page["page"], title=title)
        client.call("page.move", page=page["page"], notebook="Diary")
    for notebook, title, strokes in (
        ("Drafts", "Proofreading marks", _proofread_sheet()),
        ("Garden", "The bench", _bench()),
        ("Kitchen", "Lemon cake", write_page(_RECIPE, seed=21).strokes),
    ):
        client.call("page.add", strokes=wire(strokes), notebook=notebook, title=title)
    _add_letter(client)
    client.sync()


def _proofread_sheet() -> list[Stroke]:
    examples = [each for each in EXAMPLES if each.after in _SHOWN_CORRECTIONS]
    return [Stroke.of(s.x, s.y + 20 * row) for row, each in enumerate(examples) for s in each.written()]


def _bench() -> list[Stroke]:
    back = [[(35, y), (115, y), (115, y + 5), (35, y + 5), (35, y)] for y in (45, 53, 61)]
    seat = [(35, 72), (115, 72), (123, 82), (27, 82), (35, 72)]
    posts = ((40, 42, 72), (110, 42, 72), (31, 82, 102), (119, 82, 102), (42, 82, 94), (108, 82, 94))
    legs = [[(x, top), (x, bottom)] for x, top, bottom in posts]
    drawing = [_freehand(corners) for corners in (*back, seat, *legs)]
    heading = write_page("a bench for the far corner", seed=22).strokes
    return heading + drawing + write_page("oak or larch\nfacing the sun", seed=23, at=(15, 120)).strokes


def _freehand(corners: list[tuple[int, int]]) -> Stroke:
    steps = np.linspace(0, len(corners) - 1, 25 * len(corners))
    x, y = (np.interp(steps, range(len(corners)), axis) for axis in zip(*corners, strict=True))
    return Stroke.of(x + 0.3 * np.sin(y / 4 + x / 17), y + 0.3 * np.sin(x / 7 + y))


def _add_letter(client: Client) -> None:
    """A printed page with each kind of annotation."""
    image = Image.new("L", (148 * _PIXELS_PER_MM, 210 * _PIXELS_PER_MM), "white")
    canvas = ImageDraw.Draw(image)
    for text, y, size in (("Estimate", 25, 9), *((line, 48 + 8 * n, 4.5) for n, line in enumerate(_LETTER))):
        font = ImageFont.load_default(size * _PIXELS_PER_MM)
        canvas.text((16 * _PIXELS_PER_MM, y * _PIXELS_PER_MM), text, 40, font)
    file = io.BytesIO()
    image.save(file, "PNG", dpi=(25.4 * _PIXELS_PER_MM,) * 2)
    (page,) = client.call("document.add", data=file.getvalue(), notebook="Garden", title="Estimate")["pages"]
    client.call("annotation.add", page=page, kind="highlight", box=(15, 63.5, 74, 70))
    client.call(
        "annotation.add", page=page, kind="ink", strokes=wire(write_word("agreed", seed=24, at=(90, 110)))
    )
    client.call("annotation.add", page=page, kind="note", box=(20, 120, 70, 155), text="Ask about the gate")


def wire(strokes: Iterable[Stroke]) -> list[WireStroke]:
    return [{"x": stroke.x.tolist(), "y": stroke.y.tolist()} for stroke in strokes]
