"""Jobs for a process that may crash. Files are named by their kind; decoders are loaded at need."""

import io
import math
from pathlib import Path
from typing import TYPE_CHECKING

from inkd.documents import Sheet

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

MAX_SHOWN_PIXELS = 17_000_000
_LONGEST_JPEG_SIDE = 65_000
_COLOURS_OF_A_DRAWING = 4096
_LARGEST_PASSED_ON = 24 << 20


def measure(path: Path) -> list[Sheet]:
    if path.suffix == ".pdf":
        from inkd.documents.pdfs import sheets
    else:
        from inkd.documents.images import sheets
    return sheets(path)


def looks_scanned(path: Path) -> bool:
    """Any image does. A PDF does if it holds pictures of paper, and not typeset text."""
    if path.suffix != ".pdf":
        return True
    from inkd.documents.pdfs import is_scanned

    return is_scanned(path)


def grey(path: Path, number: int, pixels: tuple[int, int]) -> "NDArray[np.uint8]":
    """A sheet, upright and at its full size."""
    import numpy as np

    if path.suffix == ".pdf":
        from inkd.documents.pdfs import picture
    else:
        from inkd.documents.images import picture
    return np.array(picture(path, number, pixels).convert("L"))


def draw(path: Path, number: int, pixels: tuple[int, int], width: int | None) -> tuple[bytes, str]:
    """A sheet as a PNG or JPEG file, and its media type. Only a PDF gains from being enlarged."""
    scale = (width or pixels[0]) / pixels[0]
    if path.suffix == ".pdf":
        from inkd.documents.pdfs import picture
    else:
        from inkd.documents.images import is_bare_jpeg, picture

        # Encoding it again would blur it a little at every export and import.
        fits = math.prod(pixels) <= MAX_SHOWN_PIXELS and path.stat().st_size <= _LARGEST_PASSED_ON
        if scale >= 1 and fits and is_bare_jpeg(path):
            return path.read_bytes(), "image/jpeg"
        # A JPEG decodes straight to half its size, in a quarter of the memory.
        scale = min(scale, 1 if math.prod(pixels) <= MAX_SHOWN_PIXELS else 0.5)
    scale = min(scale, math.sqrt(MAX_SHOWN_PIXELS / math.prod(pixels)), _LONGEST_JPEG_SIDE / max(pixels))
    image = picture(path, number, (max(1, round(pixels[0] * scale)), max(1, round(pixels[1] * scale))))
    image.info.clear()  # It is upright and in sRGB now.
    file = io.BytesIO()
    if path.suffix == ".jpg" or image.getcolors(_COLOURS_OF_A_DRAWING) is None:
        image.save(file, "JPEG", quality=90, subsampling=0)
        return file.getvalue(), "image/jpeg"
    image.save(file, "PNG", compress_level=3)
    return file.getvalue(), "image/png"
