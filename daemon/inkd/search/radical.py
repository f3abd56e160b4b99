"""The method `radical`: Lopresti's semantic matching of Chinese and Japanese. See docs/radicals.md."""

import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from inkd.cjk import radicals
from inkd.ink import Stroke, bounds, union
from inkd.recognition import ReadLine, Word
from inkd.recognition.cjk_line import query_lines
from inkd.scripts import is_unspaced
from inkd.search.finder import Pages
from inkd.search.query import Hit, Query, QueryError
from inkd.search.radical_match import Wanted, apart, matches

MAX_CHARACTERS = 64

_WIDEST_CHARACTER = 1.5
_NO_CHARACTERS = np.zeros((0, radicals.SLOTS), np.uint16)


class _Character(NamedTuple):
    word: Word
    typed: str = ""
    """If the owner gave the word's text, this character of it."""


class RadicalFinder:
    """Keeps 16 bytes for each character, from the first search that needs its page."""

    def __init__(self, pages: Pages) -> None:
        self._pages = pages
        self._known: dict[int, tuple[int, radicals.Coded]] = {}

    def search(self, query: Query, stamps: dict[int, int], limit: int) -> list[Hit]:
        ways = list(_written(query.ink)) if query.text is None else [_typed(query.text)]
        if (longest := max(map(len, ways), default=0)) > MAX_CHARACTERS:
            raise QueryError(f"the query has {longest:,} characters; radical takes up to {MAX_CHARACTERS}")
        coded = {page: self._coded(page, stamp) for page, stamp in stamps.items() if ways}
        characters = cache(lambda page: _characters(self._pages.reading(page).lines))
        hits = []
        for match in apart([match for way in ways for match in matches(way, coded, limit)], limit):
            # The page may have lost characters since it was coded.
            if words := [each.word for each in characters(match.page)[match.start : match.end]]:
                strokes = sorted({n for word in words for n in word.strokes})
                hits.append(Hit(match.page, strokes, union(word.box for word in words), match.score))
        return _best_of_each_word(hits)

    def _coded(self, page: int, stamp: int) -> radicals.Coded:
        if page not in self._known or self._known[page][0] != stamp:
            characters = _characters(self._pages.reading(page).lines)
            self._known[page] = (
                stamp,
                _code(characters, self._pages.strokes(page)) if characters else _NO_CHARACTERS,
            )
        return self._known[page][1]


def _characters(lines: Sequence[ReadLine]) -> list[_Character]:
    """Of the lines that hold any Chinese or Japanese. A Latin word counts as one, without radicals."""
    characters = []
    for word in (word for line in lines if any(map(is_unspaced, line.text)) for word in line.words):
        characters += [_Character(word, each) for each in word.text] if word.fixed else [_Character(word)]
    return [each for each in characters if not _is_punctuation(each.typed or each.word.text)]


def _is_punctuation(text: str) -> bool:
    return bool(text) and not any(map(str.isalnum, text))


def _code(characters: Sequence[_Character], page: Sequence[Stroke]) -> radicals.Coded:
    def ink(word: Word) -> list[Stroke]:
        is_character = not word.fixed and all(map(is_unspaced, word.text))
        return [page[n] for n in word.strokes if is_character and n < len(page)]

    model = radicals.shipped()
    rows = model.extract([ink(each.word) for each in characters])
    for row, each in zip(rows, characters, strict=True):
        if each.typed and (parts := model.decompose(each.typed)) is not None:
            row[:] = parts
    return rows


def _wanted(row: radicals.Coded) -> Wanted:
    model = radicals.shipped()
    return Wanted(model.likeness(row, layouts=False), model.likeness(row))


def _written(ink: Sequence[Stroke]) -> Iterator[list[Wanted]]:
    """The ways to take the ink for characters. Other scripts have none."""
    characters = _characters([line.read() for line in query_lines(ink)])
    rows = _code(characters, ink) if characters else _NO_CHARACTERS
    if rows.any():
        yield [_wanted(row) for row in rows]
    # With no neighbours to show its size, a character may have been taken for its parts.
    box = bounds(ink)
    if len(rows) != 1 and max(box.width, box.height) < _WIDEST_CHARACTER * min(box.width, box.height):
        yield [_wanted(radicals.shipped().extract([ink])[0])]


def _typed(text: str) -> list[Wanted]:
    model, wanted = radicals.shipped(), []
    for character in unicodedata.normalize("NFKC", text):
        if (row := model.decompose(character)) is not None:
            wanted.append(_wanted(row))
        elif (table := model.presence(character)) is not None:
            wanted.append(Wanted(table, table))
        elif character.isalnum():
            raise QueryError(f"no radicals are known for {character!r}; search for it with the method auto")
    if not wanted:
        raise QueryError("the text has no Chinese or Japanese characters, which the method radical needs")
    return wanted


def _best_of_each_word(hits: Sequence[Hit]) -> list[Hit]:
    """Several characters of a word that the owner typed may match, and they have the same ink."""
    best: dict[tuple[int, ...], Hit] = {}
    for hit in hits:
        best.setdefault((hit.page, *hit.strokes), hit)
    return list(best.values())
