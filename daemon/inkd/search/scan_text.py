"""Typed search in the words of scans, which may be in any script and hold any symbol."""

import math
import unicodedata
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from inkd.ink import Box, union
from inkd.recognition.folding import PUNCTUATION, fold
from inkd.scripts import is_unspaced, joined
from inkd.search.query import Hit, QueryError

# How well a word answers a query's word, if it is not the very same.
_OTHER_MARKS = 0.9
_PART = 0.67
_ALIKE = 0.4
_SHORTEST_PREFIX = 3
_NOT_PUNCTUATION = "&%#@§¶†‡⁊"


class ScanWord(NamedTuple):
    box: Box
    guesses: Sequence[tuple[str, float]]
    """Texts with their probabilities, best first."""

    @property
    def text(self) -> str:
        return self.guesses[0][0] if self.guesses else ""


Lines = Sequence[Sequence[ScanWord]]


class _Form(NamedTuple):
    exact: str
    """Without case, or punctuation around it."""
    plain: str
    """Also without accents."""


def vocabulary(lines: Lines) -> str:
    return " ".join({_form(text).plain for line in lines for word in line for text, _ in word.guesses})


def context(lines: Lines, box: Box) -> str:
    """The text of the line whose word is nearest to the middle of the box."""
    near = [
        (abs(word.box.y0 + word.box.y1 - box[1] - box[3]), number)
        for number, line in enumerate(lines)
        for word in line
        if word.box.touches(Box(*box))
    ]
    return _text_of(lines[min(near)[1]]) if near else ""


class Wanted:
    def __init__(self, text: str, threshold: float) -> None:
        self._is_open = text.rstrip().endswith("*") and bool(text.strip("* "))
        self._terms = list(map(_form, (text.rstrip("* ") if self._is_open else text).split()))
        self._threshold = threshold
        if not self._terms:
            raise QueryError("the query's text is empty")

    def may_be_in(self, words: str) -> bool:
        """Takes a page's `vocabulary`."""
        return self._threshold < _ALIKE or all(term.plain in words for term in self._terms)

    def hits(self, page: int, lines: Lines) -> Iterator[Hit]:
        """A phrase may run over the end of a line."""
        words = [
            (number, piece) for number, line in enumerate(lines) for word in line for piece in _pieces(word)
        ]
        start, last = 0, len(self._terms) - 1
        while start + last < len(words):
            run = words[start : start + last + 1]
            score = min(self._score(at, word) for at, (_, word) in enumerate(run))
            if found := score > 0 and score >= self._threshold:
                said = " ".join(_text_of(lines[number]) for number in dict(run))
                yield Hit(page, [], union(word.box for _, word in run), score, said)
            start += len(run) if found and score > _ALIKE else 1

    def _score(self, at: int, word: ScanWord) -> float:
        """The best guess, which the page shows, is found by default unless it is a poor one."""
        return max(
            (
                self._likeness(at, _form(text)) * (share if rank else math.sqrt(share))
                for rank, (text, share) in enumerate(word.guesses)
            ),
            default=0,
        )

    def _likeness(self, at: int, word: _Form) -> float:
        term, is_last = self._terms[at], at == len(self._terms) - 1
        if word.exact == term.exact:
            return 1
        if word.plain == term.plain:
            return _OTHER_MARKS
        if is_unspaced(term.plain[0]) and term.plain in word.plain:
            return 1
        if is_last and word.plain.startswith(term.plain):
            if self._is_open:
                return 1
            if len(term.plain) >= _SHORTEST_PREFIX:
                return _PART
        if term.plain in word.plain.split(PUNCTUATION):
            return _PART
        if self._threshold < _ALIKE:
            return _ALIKE * _similarity(term.plain, word.plain)
        return 0


def _pieces(word: ScanWord) -> list[ScanWord]:
    """One box may have been given several words."""
    texts = word.text.split()
    return [word] if len(texts) < 2 else [ScanWord(word.box, [(text, word.guesses[0][1])]) for text in texts]


def _text_of(line: Sequence[ScanWord]) -> str:
    return joined(word.text for word in line if word.text)


@lru_cache(maxsize=4096)
def _similarity(one: str, other: str) -> float:
    return SequenceMatcher(None, one, other).ratio()


@lru_cache(maxsize=8192)
def _form(text: str) -> _Form:
    """Symbols stay themselves, and so does punctuation that stands alone."""
    text = unicodedata.normalize("NFC", text.casefold())
    marks = "".join(filter(_is_punctuation, text))
    exact = text.strip(marks) or text
    plain = "".join(
        PUNCTUATION if c in marks else c if PUNCTUATION in fold(c) else fold(c).strip() for c in exact
    )
    return _Form(exact, plain if plain.strip(PUNCTUATION) else exact)


def _is_punctuation(character: str) -> bool:
    return unicodedata.category(character)[0] == "P" and character not in _NOT_PUNCTUATION
