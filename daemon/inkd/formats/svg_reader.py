"""SVG in: inkd's own files exactly, and any other as a drawing."""

import json
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np

from inkd.formats.fields import labelled_page
from inkd.formats.source import FormatError, Source, local_name
from inkd.ink import Floats, Page, Stroke

_OWN_PATH = re.compile(r"M((?:[-+.\de]++ [-+.\de]++L?)++)(?:h0)?")


def recognise(source: Source) -> bool:
    return source.has_root("svg")


def read(source: Source) -> Iterator[Page]:
    groups = [element for element in source.xml if element.get("class") != "paper"]
    if not all(map(_is_own_page, groups)):
        from inkd.formats.svg_drawing import read_drawing

        yield from read_drawing(source)
        return
    for number, group in enumerate(groups, 1):
        try:
            labels = json.loads(group.attrib["data-inkd-page"])
            if not isinstance(labels, dict):
                raise FormatError("data-inkd-page must be a JSON object")
            yield labelled_page([_stroke(path) for path in group.iterfind("{*}path")], labels)
        except ValueError as error:
            raise FormatError(f"page {number}: {error}") from None


def _is_own_page(group: Element) -> bool:
    """Whether the group is as inkd wrote it. After an editor, only the picture can be trusted."""
    return "data-inkd-page" in group.attrib and all(
        local_name(child) in ("title", "desc", "text", "image")
        or child.get("class") in ("marker", "annotations")
        or ("transform" not in child.attrib and _OWN_PATH.fullmatch(child.get("d", "")))
        for child in group
    )


def _stroke(path: Element) -> Stroke:
    def numbers(text: str) -> Floats:
        return np.array([float(word) for word in text.split()])

    points = numbers(path.attrib["d"][1:].removesuffix("h0").replace("L", " "))
    t, pressure = (numbers(text) if text else None for text in map(path.get, ("data-t", "data-pressure")))
    return Stroke.of(points[::2], points[1::2], t, pressure)
