"""The pixels that writers share: a page's background, and typed text. Importing this loads Pillow."""

import io
import math
import subprocess
from contextlib import suppress
from functools import lru_cache

from PIL import Image, ImageDraw, ImageFont

from inkd.formats.overlay import BASELINE, Typing
from inkd.formats.source import FormatError
from inkd.ink import Background, Box

_MAX_TEXT_SIDE = 3000


def background_image(background: Background, rotation: int) -> Image.Image:
    """Turned, and in RGB or grey on white."""
    try:
        image: Image.Image = Image.open(io.BytesIO(background.image), formats=("PNG", "JPEG"))
        image.load()
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        raise FormatError("a page's background is not a readable PNG or JPEG") from None
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    if image.mode not in ("L", "RGB"):
        image = image.convert("RGB")
    return image.rotate(-rotation, expand=True) if rotation else image


def cropped(background: Background, wanted: Box) -> Background:
    image, whole = background_image(background, 0), background.box
    box = Box(*map(max, wanted[:2], whole[:2]), *map(min, wanted[2:], whole[2:]))
    scale = image.width / whole.width
    left, top = round((box.x0 - whole.x0) * scale), round((box.y0 - whole.y0) * scale)
    edges = left, top, left + max(1, round(box.width * scale)), top + max(1, round(box.height * scale))
    image.crop(edges).save(file := io.BytesIO(), "PNG", compress_level=1)
    return Background(box, file.getvalue())


def text_mask(typing: Typing, pixels_per_mm: float) -> Image.Image:
    """The text in white on black, over the whole of its box."""
    box = typing.box
    scale = min(pixels_per_mm, _MAX_TEXT_SIDE / max(box.width, box.height))
    mask = Image.new("L", (math.ceil(box.width * scale), math.ceil(box.height * scale)))
    canvas = ImageDraw.Draw(mask)
    for line, place in typing.line_boxes():
        face = font(line, typing.size * scale)
        canvas.text((0, (place.y0 - box.y0 + BASELINE * typing.size) * scale), line, 255, face, "ls")
    return mask


def font(text: str, pixels: float) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    """The installed font that covers the text best. Pillow's own has little beyond ASCII."""
    beyond_ascii = " ".join(f"{ord(char):x}" for char in sorted(set(text)) if not char.isascii())
    with suppress(OSError):
        return ImageFont.truetype(_font_file(beyond_ascii), max(1, pixels))
    return ImageFont.load_default(max(1, pixels))


@lru_cache(64)
def _font_file(code_points: str) -> str:
    if code_points:
        with suppress(OSError, subprocess.SubprocessError):
            command = ["fc-match", "--format=%{file}", f"sans:charset={code_points}"]
            return subprocess.run(command, capture_output=True, text=True, check=True, timeout=10).stdout
    return "DejaVuSans.ttf"
