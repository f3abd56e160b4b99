"""From the notation to symbols. Unicode's own diacritics may be mixed in, and read the same."""

import difflib
import re
import unicodedata
from typing import NamedTuple

from inkd.notation.commands import CHARACTERS, DIACRITICS, DOUBLES, ESCAPES, LOOKALIKES, side

MAX_DEPTH = 32
_COMMAND = re.compile(r"\\([A-Za-z]*)(\{?)")
_SINGLES = {double: mark for mark, double in DOUBLES.items()}


class NotationError(ValueError):
    """`position` counts characters from 0."""

    def __init__(self, message: str, position: int = 0) -> None:
        super().__init__(message)
        self.position = position


class Symbol(NamedTuple):
    """A character, or several under one diacritic, with its marks: on each side from the letter outwards."""

    base: "str | tuple[Symbol, ...]"
    marks: tuple[str, ...] = ()

    def marked(self, *marks: str) -> "Symbol":
        return Symbol(self.base, tuple(sorted(self.marks + marks, key=side)))


def parse(text: str) -> tuple[Symbol, ...]:
    """Two spellings of the same marks on the same letters give equal symbols."""
    symbols, end = _group(text, 0, 0)
    if end < len(text):
        raise _error("this } closes nothing; write \\} for a brace", end)
    return symbols


def quote(text: str) -> str:
    """Makes any text valid notation. Well-formed commands stay, as `to_unicode` may have left them."""
    pieces, at = [], 0
    while at < len(text):
        try:
            end = _command(text, at, 0)[1] if starts_command(text, at) else None
        except NotationError:
            end = None
        pieces.append(text[at:end] if end else ESCAPES.get(text[at], text[at]))
        at = end or at + 1
    return "".join(pieces)


def starts_command(text: str, at: int = 0) -> bool:
    found = _COMMAND.match(text, at)
    return bool(found and found[1] and found[2])


def _error(cause: str, at: int) -> NotationError:
    return NotationError(f"character {at + 1}: {cause}", at)


def _group(text: str, at: int, depth: int) -> tuple[tuple[Symbol, ...], int]:
    """Reads up to a closing brace or the end."""
    symbols: list[Symbol] = []
    while at < len(text) and text[at] != "}":
        if text.startswith(("\\{", "\\}"), at):
            symbols.append(Symbol(text[at + 1]))
            at += 2
        elif text[at] == "\\":
            symbol, at = _command(text, at, depth)
            symbols.append(symbol)
        elif text[at] == "{":
            raise _error("this { follows no command; write \\{ for a brace", at)
        else:
            _add_character(symbols, text[at])
            at += 1
    return _with_spans(symbols), at


def _add_character(symbols: list[Symbol], character: str) -> None:
    parts = unicodedata.normalize("NFD", character)
    # A Hangul syllable, say, comes apart into letters rather than marks.
    for part in parts if all(map(unicodedata.combining, parts[1:])) else character:
        if unicodedata.combining(part):
            symbols.append((symbols.pop() if symbols else Symbol("")).marked(part))
        else:
            symbols.append(Symbol(part))


def _command(text: str, at: int, depth: int) -> tuple[Symbol, int]:
    found = _COMMAND.match(text, at)
    assert found
    name, lookalike = found[1], f"\\{found[1]}{{}}"
    if not name:
        raise _error("a command's name must follow \\; write \\textbackslash{} for a backslash", at)
    if name not in DIACRITICS and name not in CHARACTERS and lookalike not in LOOKALIKES:
        names = [*DIACRITICS, *CHARACTERS, *(command[1:-2] for command in LOOKALIKES)]
        advice = "".join(f"; did you mean \\{near}?" for near in difflib.get_close_matches(name, names, 1))
        raise _error(f"there is no command \\{name[:40]}{advice}", at)
    if not found[2]:
        raise _error(f"\\{name} needs braces, as in \\{name}{{{'a' * (name in DIACRITICS)}}}", at)
    if depth == MAX_DEPTH:
        raise _error(f"commands nest deeper than the limit of {MAX_DEPTH}", at)
    inner, end = _group(text, found.end(), depth + 1)
    if end == len(text):
        raise _error(f"\\{name}{{ is never closed", at)
    if not inner and lookalike in LOOKALIKES:
        return Symbol(lookalike), end + 1
    if not inner and name in CHARACTERS:
        return Symbol(CHARACTERS[name][0], tuple(CHARACTERS[name][1:])), end + 1
    if name not in DIACRITICS:
        raise _error(f"\\{name}{{}} is a character, so its braces stay empty", at)
    return (inner[0] if len(inner) == 1 else Symbol(inner or "")).marked(*DIACRITICS[name]), end + 1


def _with_spans(symbols: list[Symbol]) -> tuple[Symbol, ...]:
    """Joins two letters that have one of Unicode's double diacritics between them."""
    joined: list[Symbol] = []
    for symbol in symbols:
        if joined and isinstance(joined[-1].base, str) and isinstance(symbol.base, str):
            base, marks = joined[-1]
            doubles = [mark for mark in marks if mark in _SINGLES]
            if base and symbol.base and len(doubles) == 1 and _SINGLES.keys().isdisjoint(symbol.marks):
                first = Symbol(base, tuple(mark for mark in marks if mark not in _SINGLES))
                joined[-1] = Symbol((first, symbol), (_SINGLES[doubles[0]],))
                continue
        joined.append(symbol)
    return tuple(joined)
