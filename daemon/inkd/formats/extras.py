"""What makes a file a full copy of a page, beyond its visible ink and labels: JSON, also inside InkML."""

import base64
import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element

from inkd.formats.source import FormatError
from inkd.ink import InkError, Page, extras_to_wire, strokes_from_wire, with_extras

INKML_TYPE = "inkd"


def extras_of(page: Page) -> dict[str, Any]:
    extras = extras_to_wire(page)
    if page.background:
        extras["background"]["image"] = base64.b64encode(page.background.image).decode()
    if page.as_written is not None:
        extras["as_written"] = [stroke.to_wire() for stroke in page.as_written]
    return extras


def restored(page: Page, extras: Mapping[str, Any]) -> Page:
    """The page that `extras_of` described, with its ink as it was written."""
    if (strokes := extras.get("as_written")) is not None:
        page = replace(page, strokes=strokes_from_wire(strokes))
    # Other programs use this key for a colour.
    if isinstance(background := extras.get("background"), dict) and "image" in background:
        try:
            background = {**background, "image": base64.b64decode(background["image"], validate=True)}
        except (ValueError, TypeError):
            raise InkError("the background's image is damaged") from None
    else:
        background = None
    return with_extras(page, {**extras, "background": background})


def restored_from_inkml(page: Page, group: Element) -> Page:
    """`group` is the page's `traceGroup`."""
    text = group.findtext(f"{{*}}annotation[@type='{INKML_TYPE}']")
    if text is None:
        return page
    try:
        if not isinstance(extras := json.loads(text), dict):
            raise InkError("it must be a JSON object")
        return restored(page, extras)
    except ValueError as error:
        raise FormatError(f"the {INKML_TYPE} annotation is damaged: {error}") from None
