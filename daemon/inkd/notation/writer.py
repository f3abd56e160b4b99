"""From symbols to Unicode, or to the notation."""

import unicodedata
from collections.abc import Iterable

from inkd.notation.commands import CHARACTERS, DIACRITICS, DOUBLES, ESCAPES, side
from inkd.notation.reader import MAX_DEPTH, Symbol, parse, starts_command

# Reversed, so that the first of two names wins.
_BY_MARKS = {marks: name for name, marks in reversed(DIACRITICS.items())}
_BY_CHARACTER = {text: f"\\{name}{{}}" for name, text in reversed(CHARACTERS.items()) if not text.isascii()}
_LONGEST = max(map(len, _BY_MARKS))


def to_unicode(text: str) -> str:
    """In NFC. A symbol that Unicode cannot express stays in the notation, so nothing is lost."""
    written = ""
    for at, symbol in reversed(list(enumerate(parse(text)))):
        piece = _in_unicode(symbol, is_first=at == 0)
        if piece is None or (piece.endswith("\\") and starts_command("\\" + written)):
            piece = spell([symbol])
        written = piece + written
    return unicodedata.normalize("NFC", written)


def spell(symbols: Iterable[Symbol]) -> str:
    return unicodedata.normalize("NFC", "".join(map(_spelled, symbols)))


def _spelled(symbol: Symbol) -> str:
    base, marks = symbol
    text = ESCAPES.get(base, _BY_CHARACTER.get(base, base)) if isinstance(base, str) else spell(base)
    if isinstance(base, str) and len(marks) > MAX_DEPTH // 2 and all(len(mark) == 1 for mark in marks):
        return text + "".join(marks)  # As commands they might nest too deep to be read again.
    while marks:
        count = next((count for count in range(_LONGEST, 0, -1) if marks[:count] in _BY_MARKS), 0)
        if not count and not isinstance(base, str) and text == spell(base):
            # A mark without a command must follow the one that makes the span, or it takes the last letter.
            sides = list(map(side, marks))
            first = next(at for at in map(sides.index, sides) if marks[at : at + 1] in _BY_MARKS)
            marks = (marks[first], *marks[:first], *marks[first + 1 :])
            count = 1
        text = f"\\{_BY_MARKS[marks[:count]]}{{{text}}}" if count else text + marks[0]
        marks = marks[count or 1 :]
    return text


def _in_unicode(symbol: Symbol, *, is_first: bool = False) -> str | None:
    base, marks = symbol
    if isinstance(base, str):
        # A mark that stands alone would join the letter before it.
        fits = (base or is_first) and all(len(part) <= 1 for part in (base, *marks))
        return base + "".join(marks) if fits else None
    if len(base) != 2 or len(marks) != 1 or marks[0] not in DOUBLES:
        return None
    if any(mark in DOUBLES.values() for each in base for mark in each.marks):
        return None
    first, second = (_in_unicode(each) if isinstance(each.base, str) else None for each in base)
    return first + DOUBLES[marks[0]] + second if first and second else None
