"""Demo handwriting drawn as a scanner would see it, with the true box of every word."""

import io
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFilter

from inkd.demo.handwriting import write_page
from inkd.ink import Box

TEXT = """the garden behind the mill was quiet
we walked from the river to the garden
a letter came from the captain today
the captain wants more flour and salt
send the letter down the river tonight
nobody in the garden heard the wagon"""
_OVERSAMPLE = 2


class ScannedWord(NamedTuple):
    text: str
    box: Box


class Scan(NamedTuple):
    grey: np.ndarray
    lines: list[list[ScannedWord]]

    @property
    def words(self):
        return [word for line in self.lines for word in line]

    def boxes(self, text):
        return [word.box for word in self.words if word.text == text]

    def encoded(self, kind="PNG", **options):
        file = io.BytesIO()
        Image.fromarray(self.grey).save(file, kind, **options)
        return file.getvalue()


def scan(
    text=TEXT, *, seed=0, dpi=150, skew=0.0, ruled=False, squared=False, shade=0.0, border=False, **hand
):
    """`skew` is in degrees clockwise, `shade` the light lost at one side, and `hand` goes to `write_page`."""
    page = write_page(text, seed=seed, width=1000, **hand)
    traces = [np.column_stack([stroke.x, stroke.y]) for stroke in page.strokes]
    extent = np.vstack(traces).max(0) + 20
    cos, sin = np.cos(np.radians(skew)), np.sin(np.radians(skew))
    size = extent @ np.abs([[cos, sin], [sin, cos]])
    scale = dpi / 25.4

    def pixels(points):
        return ((np.asarray(points) - extent / 2) @ [[cos, sin], [-sin, cos]] + size / 2) * scale

    def drawn(points):
        return (pixels(points) * _OVERSAMPLE).ravel().tolist()

    image = Image.new("L", [int(side * scale) * _OVERSAMPLE for side in size], 25 if border else 235)
    draw = ImageDraw.Draw(image)
    draw.polygon(drawn(np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * (extent - 12) + 6), fill=235)
    pitch = 3.8 * hand.get("size", 3.0) / (2 if squared else 1)
    rules = [[(6, y), (extent[0] - 6, y)] for y in np.arange(25 - pitch, extent[1] - 6, pitch)]
    if squared:
        rules += [[(x, 6), (x, extent[1] - 6)] for x in np.arange(8, extent[0] - 6, pitch)]
    for rule in rules if ruled or squared else []:
        draw.line(drawn(rule), fill=140, width=round(0.25 * scale * _OVERSAMPLE))
    for trace in traces:
        draw.line(drawn(trace), fill=40, width=round(0.45 * scale * _OVERSAMPLE), joint="curve")
    grey = np.asarray(image.reduce(_OVERSAMPLE).filter(ImageFilter.GaussianBlur(0.5)), float)
    grey = grey * np.linspace(1, 1 - shade, grey.shape[1]) + np.random.default_rng(seed).normal(
        0, 2, grey.shape
    )

    def boxed(word):
        points = pixels(np.vstack([traces[stroke] for stroke in word.strokes]))
        box = Box(*points.min(0), *points.max(0)).grown(0.6 * scale)
        return ScannedWord(word.text, Box(*map(round, box)))

    words = map(boxed, page.words)
    lines = [[next(words) for _ in line.split()] for line in text.splitlines() if line.split()]
    return Scan(grey.clip(0, 255).astype(np.uint8), lines)
