"""A typed query: what each departure from it costs, and what a cost means as a score."""

import math
import re

from inkd.cjk import characters
from inkd.recognition.folding import PUNCTUATION, fold
from inkd.recognition.lattice import COST_PER_NAT
from inkd.scripts import is_unspaced
from inkd.search.kernel.binding import MAX_COST
from inkd.search.kernel.lattice import FORBIDDEN, MAX_STEPS, Spelling, Step
from inkd.search.query import QueryError

# Costs are in nats, like the lattice's own.
_EDIT = 5.0
"""A letter that is extra or was pruned from its slot, on top of the cost of the slot's runner-up."""
_UNRIVALLED = 9.0
"""Stands for the runner-up where that was pruned too."""
_MISSING = 9.0
"""A letter that has no slot."""
_SPACE = 5.0
"""A space too many or too few."""
_MARK = 1.0
"""Punctuation that was typed inside a word but not written."""

# Each letter makes a chance match rarer, and so earns the query some cost. Numbers lie closer together.
_ALLOWANCE_PER_LETTER = 2.4
_UNEARNING_LETTERS = 1.5
_LEAST_ALLOWANCE = 1.7
_LETTERS_PER_DIGIT = 0.6
_LETTERS_PER_CHARACTER = 1.6
_FEWEST_TO_EDIT = 3
"""In a shorter run of Chinese or Japanese characters, another one makes another word."""

# Shares of the allowance. A word's beginning passes the default threshold; its middle or end does not.
_PREFIX = 0.7
_INSIDE = 1.2
_SHORTEST_PREFIX = 3

_MOST_LETTERS = MAX_STEPS - 2
_GAP = re.compile(f"[ {PUNCTUATION}]+")


class Phrase:
    def __init__(self, text: str, *, prefixes: bool = True) -> None:
        """Without `prefixes`, the beginning of a longer word is as poor a match as its middle."""
        self.text = text
        # The network has no ß, and takes a written one for the letter that it looks like.
        forms = dict.fromkeys(map(_plain, (text, text.replace("ß", "b"))))
        self._letters = next(iter(forms))
        if not text.strip():
            raise QueryError("the query's text is empty")
        if not self._letters:
            raise QueryError(f"the query {text!r} has no letters or digits, and punctuation is not searched")
        if len(self._letters) > _MOST_LETTERS:
            raise QueryError(f"the query has {len(self._letters):,} characters; the limit is {_MOST_LETTERS}")
        length = sum(map(_weight, _GAP.sub("", self._letters)))
        self.last = self._letters[-1]
        self._allowance = max(_LEAST_ALLOWANCE, _ALLOWANCE_PER_LETTER * (length - _UNEARNING_LETTERS))
        before = after = max(_INSIDE * self._allowance, _MISSING)
        if is_unspaced(self._letters[0]):
            before = 0
        if text.rstrip().endswith("*") or is_unspaced(self._letters[-1]):
            after = 0
        elif prefixes and len(self._letters) >= _SHORTEST_PREFIX:
            after = _PREFIX * self._allowance
        self.spellings = [
            Spelling(
                [_gap(before), *(_step(form, at) for at in range(len(form))), _gap(after)],
                insert=_cost(_EDIT),
                join=_cost(_SPACE),
                unrivalled=_cost(_UNRIVALLED),
            )
            for form in forms
        ]

    def check_script(self) -> None:
        """Raises QueryError if only a word that the owner corrected could match."""
        unknown = (c for c in self._letters if not (c.isascii() or (is_unspaced(c) and characters.knows(c))))
        if unread := next(unknown, None):
            raise QueryError(
                f"no model reads the script of {self.text!r}: handwriting is read as Latin letters, "
                f"digits, kana and the common Chinese characters, which do not include {unread!r}. "
                "Search for it by ink instead"
            )

    def score(self, cost: int) -> float:
        """1 where the ink can say nothing else, and 0.5 where the cost uses up the allowance."""
        return 1 / (1 + (cost / COST_PER_NAT / self._allowance) ** 2)

    def max_cost(self, threshold: float) -> int:
        """No dearer match has this score."""
        return MAX_COST if threshold <= 0 else _cost(self._allowance * math.sqrt(1 / threshold - 1))


def _plain(text: str) -> str:
    """Folded, with one symbol for each gap between words and none around them."""
    return _GAP.sub(lambda gap: " " if " " in gap[0] else PUNCTUATION, fold(text)).strip(" " + PUNCTUATION)


def _step(letters: str, at: int) -> Step:
    letter = letters[at]
    if letter in (" ", PUNCTUATION):
        if is_unspaced(letters[at - 1]) or is_unspaced(letters[at + 1]):
            return _gap(0)
        in_number = letters[at - 1].isdigit() and letters[at + 1].isdigit()
        return _gap(_MISSING if in_number else _SPACE if letter == " " else _MARK)
    if is_unspaced(letter) and sum(map(is_unspaced, letters)) >= _FEWEST_TO_EDIT:
        return Step(letter, _cost(_EDIT), FORBIDDEN)
    if not letter.isascii():
        return Step(letter, FORBIDDEN, FORBIDDEN)
    return Step(letter, _cost(_EDIT), _cost(_MISSING))


def _gap(unwritten: float) -> Step:
    return Step(" ", FORBIDDEN, _cost(unwritten))


def _weight(letter: str) -> float:
    return _LETTERS_PER_CHARACTER if is_unspaced(letter) else _LETTERS_PER_DIGIT if letter.isdigit() else 1


def _cost(nats: float) -> int:
    return round(min(COST_PER_NAT * nats, MAX_COST))
