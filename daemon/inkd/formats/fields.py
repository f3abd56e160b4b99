"""How the text formats spell numbers, text and a page's labels."""

import re
from collections.abc import Mapping, Sequence

from inkd.formats.source import FormatError
from inkd.ink import Floats, Page, Stroke
from inkd.ink.wire import MAX_LINE_LENGTH

LABELS = ("title", "notebook", "address")
# Also the carriage return, which XML parsers turn into a newline.
NOT_XML = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def labels_of(page: Page) -> dict[str, str]:
    return {name: value for name in LABELS if (value := getattr(page, name)) is not None}


def labelled_page(strokes: Sequence[Stroke], fields: Mapping[str, object]) -> Page:
    labels = {}
    for name in LABELS:
        value = fields.get(name)
        if isinstance(value, str | int):
            labels[name] = str(value).encode(errors="replace").decode()
        elif value is not None:
            raise FormatError(f"{name} must be text")
    return Page(strokes, labels.get("title"), labels.get("notebook"), labels.get("address"))


def numbers_in(name: str, text: str) -> list[float]:
    numbers = []
    for word in text.split():
        try:
            numbers.append(float(word))
        except ValueError:
            raise FormatError(f"{name} holds {word[:20]!r}, which is not a number") from None
    return numbers


def line_of_text(text: str) -> str:
    """Checked before the notation is read, which is slow on a huge text."""
    if len(text) > MAX_LINE_LENGTH:
        raise FormatError(f"its text has more than the limit of {MAX_LINE_LENGTH:,} characters")
    return text


def spelled(values: Floats) -> list[str]:
    """The shortest spellings that read back as exactly the same numbers."""
    return [repr(value).removesuffix(".0") for value in values.tolist()]
