"""What makes a file a full copy of a page, beyond its visible ink and labels: JSON, also inside InkML."""

import base64
import json
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element

from inkd.formats.source import FormatError
from inkd.ink import InkError, Page, extras_to_wire, strokes_from_wire, with_extras

KEY = "inkd"
"""Where the extras go: a key of a JSON page, and the type of an InkML annotation."""
FULL_COPIES = ("inkml", "json", "jsonl")


def extras_of(page: Page) -> dict[str, Any]:
    extras = extras_to_wire(page)
    if page.background:
        extras["background"]["image"] = base64.b64encode(page.background.image).decode()
    if page.as_written is not None:
        extras["as_written"] = [stroke.to_wire() for stroke in page.as_written]
    return extras


def restored(page: Page, extras: object) -> Page:
    """The page that `extras_of` described, with its ink as it was written."""
    if not isinstance(extras, dict):
        raise InkError(f"{KEY} must be a JSON object")
    if (strokes := extras.get("as_written")) is not None:
        page = replace(page, strokes=strokes_from_wire(strokes))
    if isinstance(background := extras.get("background"), dict):
        try:
            background = {**background, "image": base64.b64decode(background["image"], validate=True)}
        except (KeyError, TypeError, ValueError):
            raise InkError("the background's image is damaged") from None
    return with_extras(page, {**extras, "background": background})


def restored_from_inkml(page: Page, group: Element) -> Page:
    """`group` is the page's `traceGroup`."""
    text = group.findtext(f"{{*}}annotation[@type='{KEY}']")
    try:
        return page if text is None else restored(page, json.loads(text))
    except ValueError as error:
        raise FormatError(f"the {KEY} annotation is damaged: {error}") from None
