"""Xournal and Xournal++ in: plain, gzipped, or in a ZIP archive."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np

from inkd.formats.canvas import Canvas
from inkd.formats.fields import numbers_in
from inkd.formats.source import FormatError, Source, at
from inkd.ink import Floats, Page, Stroke

_MM_PER_POINT = 25.4 / 72
_CONTENT = "content.xml"
_STOCK_TITLE = re.compile(r"(Xournal(\+\+)?|MrWriter) document")
# How C on Windows prints infinity and NaN, which some tablets' drivers report.
_WINDOWS_NAN = re.compile(r"-?1[.,]#\w+|-?nan\(\w*\)")


def recognise(source: Source) -> bool:
    if _CONTENT in source.members:
        with source.member(_CONTENT) as content:
            return recognise(content)
    return source.has_root("xournal") or source.has_root("MrWriter")


def read(source: Source) -> Iterator[Page]:
    if source.members:
        with source.member(_CONTENT) as content:
            yield from read(content)
        return
    title = source.xml.findtext("{*}title", "").strip()
    canvas = Canvas()
    for page_number, page in enumerate(source.xml.iterfind("{*}page"), 1):
        for number, element in enumerate(page.iterfind(".//{*}stroke"), 1):
            with at(f"page {page_number}, stroke {number}"):
                _draw(element, canvas)
        if strokes := canvas.take():
            yield Page(strokes, None if _STOCK_TITLE.match(title) else title or None)
    canvas.report(source)


def _draw(element: Element, canvas: Canvas) -> None:
    tool = element.get("tool")
    if tool == "highlighter":
        canvas.leave_out(tool)
        return
    values = _numbers("it", element.text or "")
    if len(values) % 2:
        raise FormatError(f"it has {len(values)} coordinates, which do not make pairs")
    points = values.reshape(-1, 2) * _MM_PER_POINT
    sound = np.isfinite(points).all(axis=1)
    if not sound.any():
        return
    widths = np.nan_to_num(_numbers("its width", element.get("width", "").strip() or "1"), posinf=0, neginf=0)
    pressure = _pressures(widths, len(points))
    x, y = points[sound].T
    stroke = Stroke.of(x, y, None, None if pressure is None else pressure[sound])
    if tool == "eraser":
        canvas.erase_along(stroke, widths[0] * _MM_PER_POINT)
    else:
        canvas.write(stroke)


def _pressures(widths: Floats, count: int) -> Floats | None:
    """After the pen's own width comes that of each segment, which is in proportion to the pressure."""
    if len(widths) < 2 or widths[0] <= 0:
        return None
    shares = (widths[1 : count + 1] / widths[0]).clip(0, 1)
    return np.pad(shares, (0, count - len(shares)), "edge")


def _numbers(name: str, text: str) -> Floats:
    # Some versions wrote the locale's decimal comma.
    return np.array(numbers_in(name, _WINDOWS_NAN.sub("nan", text).replace(",", ".")))
