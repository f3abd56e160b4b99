"""The XML in which PaperToolkit saves an Anoto pen's ink: `<stroke>`s of `<p x y f t>`, in dots."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np

from inkd.formats.inkml_context import number
from inkd.formats.source import FormatError, Source, at, local_name
from inkd.ink import Page, Stroke
from inkd.pendata.pattern import MM_PER_EIGHTH, locate

_FULL_FORCE = 126
_POINT_IN_STROKE = re.compile(r"[<:]stroke\b[^<>]*>\s*(?:<!--[^>]*>\s*)?<(?:[\w.-]+:)?p\s[^<>]*\bx\s*=")


def recognise(source: Source) -> bool:
    return source.text_head.startswith("<") and bool(_POINT_IN_STROKE.search(source.text_head))


def read(source: Source) -> Iterator[Page]:
    pages: dict[str | None, list[Stroke]] = {}
    for count, (element, stated) in enumerate(_elements(source.xml, None), 1):
        if points := element.findall("{*}p"):
            with at(f"stroke {count}"):
                address, stroke = _placed(_in_dots(points), stated)
            pages.setdefault(address, []).append(stroke)
    for address, strokes in pages.items():
        yield Page(strokes, address=address)


def _elements(parent: Element, address: str | None) -> Iterator[tuple[Element, str | None]]:
    address = parent.get("address") or address
    for element in parent:
        if local_name(element) == "stroke":
            yield element, address
        else:
            yield from _elements(element, address)


def _in_dots(points: list[Element]) -> Stroke:
    # None, for an attribute that is absent, becomes NaN.
    x, y, force, t = (np.array([number(point, name) for point in points], np.float64) for name in "xyft")
    if np.isnan(x + y).any():
        raise FormatError(f"point {np.isnan(x + y).argmax() + 1} lacks x or y")
    pressure = None if np.isnan(force).any() else (force / _FULL_FORCE).clip(0, 1)
    return Stroke.of(x, y, None if np.isnan(t).any() else t, pressure)


def _placed(stroke: Stroke, address: str | None) -> tuple[str | None, Stroke]:
    """A docked pen names the page. A streaming one gives places in the whole pattern, which imply it."""
    x, y = stroke.x * 8, stroke.y * 8
    if address is None:
        first_x, first_y = int(x[0]), int(y[0])
        found, x_on_page, y_on_page = locate(first_x, first_y)
        # Nobody writes on segment 0: such small numbers are already places on a page.
        if found and not found.startswith("0."):
            address, x, y = found, x + (x_on_page - first_x), y + (y_on_page - first_y)
    return address, Stroke.of(x * MM_PER_EIGHTH, y * MM_PER_EIGHTH, stroke.t, stroke.pressure)
