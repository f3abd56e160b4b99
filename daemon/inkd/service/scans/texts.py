"""What a scan says: its transcription where there is one, and else its model's guesses."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from inkd import notation
from inkd.ink import Line, Word
from inkd.notation.writer import spell
from inkd.scripts import joined
from inkd.search.scan_text import ScanWord
from inkd.service.scans.jobs import Guesses

Reading = Sequence[Sequence[Guesses]]
"""For each word of each line."""


@lru_cache(maxsize=8192)
def in_unicode(text: str) -> str:
    """What is not sound notation, such as a word cut out of a longer command, stays as it is."""
    try:
        return notation.to_unicode(text)
    except notation.NotationError:
        return text


def spread(line: Line) -> Line:
    """The text of a line goes to its words if they have none and it has as many; and the other way."""
    texts = line.text.split()
    if not texts:
        return line._replace(text=joined(word.text for word in line.words if word.text))
    if len(texts) == len(line.words) and not any(word.text for word in line.words):
        return line._replace(words=[w._replace(text=text) for w, text in zip(line.words, texts, strict=True)])
    return line


def to_learn(line: Line) -> Line:
    """With one spelling for each symbol, however it was typed."""
    text, box, words = spread(line)
    return Line(_respelled(text), box, [word._replace(text=_respelled(word.text)) for word in words])


def is_open(line: Line) -> bool:
    """Whether a model has anything to add."""
    typed = [bool(word.text) for word in spread(line).words]
    return not all(typed) and not _is_typed_whole(line)


def to_edit(lines: Sequence[Line], reading: Reading | None) -> list[dict[str, Any]]:
    """As `scan.transcription` gives them."""

    def word(each: Word, guesses: Guesses) -> dict[str, Any]:
        guess = {"guess": guesses[0][0]} if guesses and not each.text else {}
        return {"box": list(each.box), "text": each.text, **guess}

    return [
        {"box": list(line.box), "text": line.text, "words": list(map(word, line.words, guesses))}
        for line, guesses in zip(lines, reading or _unread(lines), strict=True)
    ]


def words_of(lines: Sequence[Line], reading: Reading | None) -> list[list[ScanWord]]:
    """In Unicode."""
    return list(map(_words, lines, reading or _unread(lines)))


def to_show(lines: Sequence[Line], reading: Reading | None) -> list[dict[str, Any]]:
    """As `page.get` gives them."""
    return [
        {
            "text": joined(word.text for word in words if word.text),
            "box": list(line.box),
            "words": [{"text": word.text, "strokes": [], "box": list(word.box)} for word in words],
        }
        for line, words in zip(lines, words_of(lines, reading), strict=True)
    ]


def _words(line: Line, reading: Sequence[Guesses]) -> list[ScanWord]:
    if _is_typed_whole(line):
        return _shared_out(line)
    return [
        ScanWord(word.box, [(in_unicode(text), share) for text, share in guesses])
        for word, read in zip(spread(line).words, reading, strict=True)
        for guesses in [[(word.text, 1.0)] if word.text else read]
    ]


def _is_typed_whole(line: Line) -> bool:
    """Its text cannot be told word by word."""
    return bool(line.text.strip()) and not any(word.text for word in spread(line).words)


def _shared_out(line: Line) -> list[ScanWord]:
    """Each word gets the part of the line that its letters would fill at an even pace."""
    texts = in_unicode(line.text).split()
    step, words, at = line.box.width / max(1, len(" ".join(texts))), [], 0
    for text in texts:
        x0, x1 = (round(line.box.x0 + step * edge) for edge in (at, at + len(text)))
        words.append(ScanWord(line.box._replace(x0=x0, x1=x1), [(text, 1.0)]))
        at += len(text) + 1
    return words


def _respelled(text: str) -> str:
    try:
        return spell(notation.parse(text))
    except notation.NotationError:
        return notation.quote(text)


def _unread(lines: Sequence[Line]) -> Reading:
    return [[()] * len(line.words) for line in lines]
