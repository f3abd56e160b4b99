"""A text as the symbols that stand side by side on the paper, and back."""

import unicodedata
from collections.abc import Sequence

from inkd.notation import parse, quote, to_unicode
from inkd.notation.writer import spell


def symbols(text: str) -> list[str]:
    """From left to right. A letter with its marks is one symbol, and so are letters under one mark."""
    return turned([to_unicode(spell([symbol])) for symbol in parse(quote(text))])


def written(seen: Sequence[str]) -> str:
    return "".join(turned(list(seen)))


def turned(pieces: list[str]) -> list[str]:
    """Reversed if they are of a script that runs from right to left."""
    leftwards = any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in "".join(pieces))
    return pieces[::-1] if leftwards else pieces
