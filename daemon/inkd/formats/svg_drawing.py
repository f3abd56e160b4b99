"""Any SVG drawing as ink: svgelements resolves styles, transforms and units, and we sample the outlines."""

import io
import math
from collections.abc import Callable, Iterator
from functools import cache
from xml.etree.ElementTree import Element, tostring

import numpy as np
import svgelements

from inkd.formats.source import FormatError, Source, local_name
from inkd.ink import Floats, InkError, Page, Stroke

MAX_EXPANDED = 32_000_000
MAX_SAMPLES = 5_000_000
_ELEMENT_COST = 200
_MM_PER_PIXEL = 25.4 / 96
_STEP_MM = 0.2
_MAX_CURVE_SAMPLES = 500
_NEVER_DRAWN = {"marker", "mask", "metadata", "foreignObject", "image", "text"}


def read_drawing(source: Source) -> Iterator[Page]:
    root = source.xml
    if any(local_name(element) in ("text", "image") for element in root.iter()):
        source.note("typed text and embedded images are not ink; left out")
    _prepare(root)
    _check_expansion(root)
    strokes: list[Stroke] = []
    samples = 0

    def count(points: Floats) -> Floats:
        nonlocal samples
        samples += len(points)
        if samples > MAX_SAMPLES:
            raise InkError(f"the drawing has more than the limit of {MAX_SAMPLES:,} points")
        return points

    try:
        # The library sees only what the safe parser has already accepted.
        drawing = svgelements.SVG.parse(io.BytesIO(tostring(root, "utf-8")), reify=False, on_error="raise")
        for shape in filter(_is_ink, drawing.elements()):
            for points in _outlines(shape, count):
                strokes.append(Stroke.of(*points.T))
    except InkError as error:
        raise FormatError(f"stroke {len(strokes)}: {error}") from None
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, SyntaxError) as error:
        raise FormatError(f"a shape, length or transform is malformed ({error!r})") from None
    if strokes:
        yield Page(strokes, (root.findtext("{*}title") or "").strip() or None)


def _prepare(root: Element) -> None:
    """Leave out what is not ink, and spell the rest as the library expects it."""
    for element in list(root.iter()):
        element[:] = [child for child in element if local_name(child) not in _NEVER_DRAWN]
        # The library would draw a symbol where it is defined, as well as where it is used.
        for index, child in enumerate(element):
            if local_name(child) == "symbol":
                element[index] = Element("defs")
                element[index].append(child)
    for element in root.iter():
        if element.tag.startswith("{http://www.w3.org/2000/svg}"):
            element.tag = local_name(element)


def _check_expansion(root: Element) -> None:
    """`<use>` can multiply a drawing as entities multiply text."""
    named = {element.get("id"): element for element in root.iter()}

    @cache
    def size(element: Element) -> int:
        links = [value for name, value in element.items() if name.endswith("href")]
        used = [named[link[1:]] for link in links if element.tag == "use" and link[1:] in named]
        return _ELEMENT_COST + sum(map(len, element.attrib.values())) + sum(map(size, [*element, *used]))

    if size(root) > MAX_EXPANDED:
        raise FormatError(f"with its copies, the drawing exceeds the limit of {MAX_EXPANDED // 10**6} MB")


def _is_ink(element: svgelements.SVGElement) -> bool:
    if not isinstance(element, svgelements.Shape) or element.values.get("visibility") == "hidden":
        return False
    stroked, filled = (paint is not None and bool(paint.alpha) for paint in (element.stroke, element.fill))
    # A rectangle with no outline is the paper.
    return stroked or (filled and not isinstance(element, svgelements.Rect))


def _outlines(shape: svgelements.Shape, count: Callable[[Floats], Floats]) -> Iterator[Floats]:
    """Each subpath as rows of x and y in millimetres. A shape can be huge, so `count` sees each segment."""
    matrix = shape.transform
    linear = np.array([[matrix.a, matrix.b], [matrix.c, matrix.d]], dtype=float) * _MM_PER_PIXEL
    shift = np.array([matrix.e, matrix.f], dtype=float) * _MM_PER_PIXEL
    subpaths: list[list[Floats]] = []
    closed = False
    for segment in shape.segments(transformed=False):
        if isinstance(segment, svgelements.Move):
            subpaths.append([count(np.array([tuple(segment.end)], dtype=float))])
        else:
            if closed or not subpaths:
                subpaths.append([np.array([tuple(segment.start)], dtype=float)])
            subpaths[-1].append(count(_sampled(segment, linear)))
        closed = isinstance(segment, svgelements.Close)
    for pieces in subpaths:
        if len(pieces) > 1:
            yield np.round(np.vstack(pieces) @ linear + shift, 3)


def _sampled(segment: svgelements.PathSegment, linear: Floats) -> Floats:
    """The points of a segment after its first."""
    if isinstance(segment, svgelements.Linear):
        return np.array([tuple(segment.end)], dtype=float)
    rough = np.asarray(segment.npoint(np.linspace(0, 1, 9))) @ linear
    length = np.hypot(*np.diff(rough, axis=0).T).sum()
    count = min(max(2, math.ceil(length / _STEP_MM)), _MAX_CURVE_SAMPLES)
    return np.asarray(segment.npoint(np.linspace(0, 1, count + 1)[1:]), dtype=float)
