"""The calibration sheet: where its marks are, and the PDF that shows them."""

from pathlib import Path

# As wide as A4 and as tall as Letter, so that it prints unscaled on both.
WIDTH_MM, HEIGHT_MM = 210.0, 279.4

_FITTED = [complex(x, y) for y in (40, 95, 150, 205, 260) for x in (20, 105, 190)]
CHECKED = [55 + 65j, 160 + 120j, 60 + 175j, 35 + 240j, 170 + 245j]
MARKS = sorted(_FITTED + CHECKED, key=lambda mark: (mark.imag, mark.real))
"""x + iy in millimetres from the top left corner, in the order of tapping."""

_DOTS_PER_MM = 20
_RULER = 55 + 225j, 155 + 225j
_NOTES = {
    105 + 14j: "Clip the receiver to the middle of this edge.",
    105 + 135j: "Run inkd-cli calibrate, and hold the pen on the centre of each mark when asked.",
    105 + 220j: "This line must be 100 mm long. If not, print again at 100% (actual size).",
}


def save_sheet(path: Path) -> None:
    from PIL import Image, ImageDraw, ImageFont

    image = Image.new("1", _dots(complex(WIDTH_MM, HEIGHT_MM)), "white")
    draw = ImageDraw.Draw(image)
    font = ImageFont.load_default(3.5 * _DOTS_PER_MM)

    def line(start: complex, end: complex) -> None:
        draw.line([_dots(start), _dots(end)], "black", width=3)

    for number, mark in enumerate(MARKS, start=1):
        line(mark - 4, mark + 4)
        line(mark - 4j, mark + 4j)
        draw.ellipse([_dots(mark - 2 - 2j), _dots(mark + 2 + 2j)], outline="black", width=3)
        draw.text(_dots(mark + 3 - 3j), str(number), "black", font, anchor="ls")
    line(*_RULER)
    for end in _RULER:
        line(end - 2j, end + 2j)
    for place, note in _NOTES.items():
        draw.text(_dots(place), note, "black", font, anchor="mm")
    image.save(path, "PDF", resolution=_DOTS_PER_MM * 25.4, title="inkd calibration sheet")


def _dots(place: complex) -> tuple[int, int]:
    return round(place.real * _DOTS_PER_MM), round(place.imag * _DOTS_PER_MM)
