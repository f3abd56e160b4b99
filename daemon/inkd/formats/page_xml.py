"""A scan's transcription as PAGE XML: lines of `{box, text, words: [{box, text}]}`, texts in the notation."""

import math
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from inkd import notation
from inkd.formats.fields import NOT_XML, line_of_text
from inkd.formats.source import FormatError, Source, at

NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
_AS_TYPED = "inkd-notation"

Part = Mapping[str, Any]


def write(lines: Sequence[Part], *, image: str, size: Sequence[float]) -> bytes:
    """`image` is the name of the picture's file, and `size` its width and height in pixels."""
    width, height = map(round, size)
    root = Element("PcGts", xmlns=NAMESPACE)
    metadata = SubElement(root, "Metadata")
    now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    for name, text in (("Creator", "inkd"), ("Created", now), ("LastChange", now)):
        SubElement(metadata, name).text = text
    page = SubElement(root, "Page", imageFilename=image, imageWidth=str(width), imageHeight=str(height))

    def add(parent: Element, tag: str, name: str, parts: Sequence[Part]) -> Element:
        """The schema wants each outline within its parent's, so this one goes around all `parts`."""
        x0, y0, x1, y1 = zip(*(part["box"] for part in parts), strict=True)
        left, right = (min(max(x, 0), width) for x in (math.floor(min(x0)), math.ceil(max(x1))))
        top, bottom = (min(max(y, 0), height) for y in (math.floor(min(y0)), math.ceil(max(y1))))
        element = SubElement(parent, tag, id=name)
        SubElement(element, "Coords", points=f"{left},{top} {right},{top} {right},{bottom} {left},{bottom}")
        return element

    if lines:
        region = add(page, "TextRegion", "r1", [part for line in lines for part in (line, *line["words"])])
        for row, line in enumerate(lines, 1):
            element = add(region, "TextLine", f"l{row}", [line, *line["words"]])
            for column, word in enumerate(line["words"], 1):
                _add_text(add(element, "Word", f"l{row}w{column}", [word]), word["text"])
            _add_text(element, line["text"])
    indent(root)
    document = NOT_XML.sub("\ufffd", tostring(root, encoding="unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{document}\n'.encode()


def _add_text(element: Element, text: str) -> None:
    if not text:
        return
    unicode = _in_unicode(text)
    SubElement(SubElement(element, "TextEquiv"), "Unicode").text = unicode
    if notation.quote(unicode) != text:
        SubElement(SubElement(element, "UserDefined"), "UserAttribute", name=_AS_TYPED, value=text)


def _in_unicode(text: str) -> str:
    return str(notation.preview(text)["unicode"])


def read(source: Source) -> dict[str, Any]:
    """`{image, size, lines}` from any version of PAGE. An outline becomes the box around it."""
    page = source.xml.find("{*}Page") if source.has_root("PcGts") else None
    if page is None:
        raise FormatError("it is not PAGE XML: there is no Page in a PcGts")
    size = [_number(page.get(name), name) for name in ("imageWidth", "imageHeight")]
    lines = []
    for element in _lines_in_order(page):
        words = [_part(word) for word in element.iterfind("{*}Word")]
        line = _part(element)
        text = line["text"] or " ".join(word["text"] for word in words if word["text"])
        lines.append({"box": line["box"], "text": text, "words": words})
    return {"image": page.get("imageFilename", ""), "size": size, "lines": lines}


def _lines_in_order(page: Element) -> list[Element]:
    order = page.iterfind("{*}ReadingOrder//{*}RegionRefIndexed")
    places = {each.get("regionRef"): _number(each.get("index"), "a region's index") for each in order}
    regions = sorted(page.iterfind(".//{*}TextRegion"), key=lambda each: places.get(each.get("id"), math.inf))
    return [line for region in regions for line in region.iterfind("{*}TextLine")]


def _part(element: Element) -> dict[str, Any]:
    with at(element.get("id", "an element without id")):
        # The reading with the lowest index is the main one.
        readings = sorted(
            element.iterfind("{*}TextEquiv"), key=lambda e: _number(e.get("index", "0"), "index")
        )
        unicode = line_of_text(readings[0].findtext("{*}Unicode", "")) if readings else ""
        kept = element.find(f"{{*}}UserDefined/{{*}}UserAttribute[@name='{_AS_TYPED}']")
        typed = "" if kept is None else line_of_text(kept.get("value", ""))
        # Another program may have changed the text and left our spelling of the old one.
        text = typed if _in_unicode(typed) == unicode else notation.quote(" ".join(unicode.split()))
        return {"box": _box(element), "text": text}


def _box(element: Element) -> list[float]:
    coords = element.find("{*}Coords")
    if coords is None:
        raise FormatError("it has no Coords")
    pairs = [point.partition(",")[::2] for point in coords.get("points", "").split()]
    pairs += [(point.get("x", ""), point.get("y", "")) for point in coords.iterfind("{*}Point")]
    if not pairs:
        raise FormatError("its Coords have no points")
    x, y = ([_number(value, "a coordinate") for value in axis] for axis in zip(*pairs, strict=True))
    return [min(x), min(y), max(x), max(y)]


def _number(text: str | None, name: str) -> float:
    try:
        if math.isfinite(value := float(text or "")):
            return value
    except ValueError:
        pass
    raise FormatError(f"{name} is {(text or '')[:20]!r}, not a number")
