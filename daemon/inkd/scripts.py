"""Writing systems: those that a notebook can be set to, and how their words are spaced."""

import unicodedata
from collections.abc import Iterable
from typing import Literal, get_args

Script = Literal["auto", "latin", "japanese", "chinese"]
SCRIPTS: tuple[Script, ...] = get_args(Script)


def is_unspaced(char: str) -> bool:
    """Chinese and Japanese have no spaces between their words. Korean does."""
    return unicodedata.east_asian_width(char) in "WF" and not unicodedata.name(char, "").startswith("HANGUL")


def joined(words: Iterable[str]) -> str:
    """With a space between words, but none beside a Chinese or Japanese character."""
    text = ""
    for word in filter(None, words):
        text += word if not text or is_unspaced(text[-1]) or is_unspaced(word[0]) else f" {word}"
    return text


def script_of(text: str) -> str | None:
    """What most of a text is in. Without kana, the national character set that holds more of it decides."""
    letters = [char for char in text if char.isalpha()]
    wide = "".join(filter(is_unspaced, letters))
    # A character says about as much as three letters.
    if 3 * len(wide) <= len(letters) - len(wide):
        return "latin" if letters else None
    kana = sum("ぁ" <= char <= "ヿ" for char in wide)
    japanese, chinese = (len(wide.encode(charset, "ignore")) for charset in ("shift_jis", "gb2312"))
    return "japanese" if 10 * kana > len(wide) or japanese >= chinese else "chinese"
