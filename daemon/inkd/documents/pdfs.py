"""PDF files."""

import math
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import pypdfium2
from PIL import Image

from inkd.documents import MAX_PAGES, DocumentError, Sheet

_POINTS_AN_INCH = 72
_MM_A_POINT = 25.4 / _POINTS_AN_INCH
_DPI = 200
_LONGEST_SIDE = 4000
_PAGES_SAMPLED = 7
_LEAST_COVER = 0.4
_STAMPS = 2
"""Scanning apps add their name or a page number."""
_LOCKS = (pypdfium2.raw.FPDF_ERR_PASSWORD, pypdfium2.raw.FPDF_ERR_SECURITY)


def sheets(path: Path) -> list[Sheet]:
    with _opened(path) as pdf:
        if len(pdf) > MAX_PAGES:
            raise DocumentError(f"the PDF has {len(pdf):,} pages; the limit is {MAX_PAGES:,}")
        return [_measured(pdf, number) for number in range(len(pdf))]


def is_scanned(path: Path) -> bool:
    with _opened(path) as pdf:
        sample = range(0, len(pdf), 1 + len(pdf) // _PAGES_SAMPLED)
        return 2 * sum(_is_picture(pdf, number) for number in sample) >= len(sample)


def picture(path: Path, number: int, size: tuple[int, int]) -> Image.Image:
    with _opened(path) as pdf:
        pdf.init_forms()  # Or what was filled in would not show.
        with closing(pdf[number]) as page:
            scale = min(wanted / points for wanted, points in zip(size, page.get_size(), strict=True))
            drawn: Image.Image = page.render(scale=scale).to_pil()
            return drawn.crop((0, 0, *size)) if drawn.size == size else drawn.resize(size)


@contextmanager
def _opened(path: Path) -> Iterator[pypdfium2.PdfDocument]:
    try:
        with closing(pypdfium2.PdfDocument(path)) as pdf:
            yield pdf
    except pypdfium2.PdfiumError as error:
        if error.err_code in _LOCKS:
            raise DocumentError("the PDF is encrypted; save a copy without its password") from None
        raise DocumentError(f"the PDF is damaged, cut short or without pages: {error}") from None


def _is_picture(pdf: pypdfium2.PdfDocument, number: int) -> bool:
    """The invisible text that character recognition leaves does not count against it."""
    raw, covered, texts = pypdfium2.raw, 0.0, 0
    with suppress(pypdfium2.PdfiumError), closing(pdf[number]) as page:
        for each in page.get_objects():
            if each.type == raw.FPDF_PAGEOBJ_TEXT:
                texts += raw.FPDFTextObj_GetTextRenderMode(each) != raw.FPDF_TEXTRENDERMODE_INVISIBLE
            elif each.type == raw.FPDF_PAGEOBJ_IMAGE:
                left, bottom, right, top = each.get_bounds()
                covered += (right - left) * (top - bottom) / math.prod(page.get_size())
    return covered >= _LEAST_COVER and texts <= _STAMPS


def _measured(pdf: pypdfium2.PdfDocument, number: int) -> Sheet:
    try:
        width, height = pdf.get_page_size(number)
    except pypdfium2.PdfiumError:
        raise DocumentError(f"page {number + 1} of the PDF is damaged") from None
    if min(width, height) < 1:
        raise DocumentError(f"page {number + 1} of the PDF has no area")
    scale = min(_DPI / _POINTS_AN_INCH, _LONGEST_SIDE / max(width, height))
    pixels = max(1, round(width * scale)), max(1, round(height * scale))
    return Sheet(number, (width * _MM_A_POINT, height * _MM_A_POINT), pixels)
