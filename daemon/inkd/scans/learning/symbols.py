"""A text as the symbols that stand side by side on the paper."""

import re
import unicodedata

_COMMAND = re.compile(r"\\[^\W_]+\{")


def symbols(text: str) -> list[str]:
    """From left to right. A letter with its marks is one symbol, and so is a whole `\\command{...}`."""
    found: list[str] = []
    depth = at = 0
    while at < len(text):
        command = _COMMAND.match(text, at)
        piece = command[0] if command else text[at]
        if found and (depth or unicodedata.category(piece[0]).startswith("M")):
            found[-1] += piece
        else:
            found.append(piece)
        depth = depth + 1 if command else max(depth - (piece == "}"), 0)
        at += len(piece)
    return found[::-1] if any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in text) else found
