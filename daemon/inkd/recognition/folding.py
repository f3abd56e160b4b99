"""Text as typed search compares it: without case, accents or kinds of punctuation."""

import unicodedata

# Letters that Unicode does not take apart, and an apostrophe that it counts as a letter.
_PLAIN = str.maketrans(
    {"æ": "ae", "œ": "oe", "ø": "o", "đ": "d", "ð": "d", "þ": "th", "ł": "l", "ħ": "h", "ı": "i", "ʼ": "'"}
)
# Accents, Hebrew points, Arabic vowels and its tatweel. Other scripts' marks are parts of their letters.
_ACCENTS = dict.fromkeys([*range(0x300, 0x370), *range(0x5B0, 0x5BE), 0x640, *range(0x64B, 0x653)])

PUNCTUATION = "-"


def fold(text: str) -> str:
    """Letters and digits in their plain form, " " for any space, and PUNCTUATION for all else that shows."""
    # Taken apart first, the spacing accent that some type for an apostrophe would become a space.
    text = unicodedata.normalize("NFKD", text.replace("´", "'")).casefold()
    text = unicodedata.normalize("NFC", text.translate(_ACCENTS).translate(_PLAIN))
    return "".join(map(_kind, text))


def _kind(character: str) -> str:
    category = unicodedata.category(character)
    if character.isspace():
        return " "
    if category[0] == "C" or "\ufe00" <= character <= "\ufe0f":
        return ""
    return character if category[0] in "LMN" else PUNCTUATION
