"""Reading a whole line without its word boxes: the words' chains in a loop, joined by a bigram model.

With symbols in the place of words, the same loop spells a word that is not in the vocabulary.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from inkd.scans.learning import viterbi
from inkd.scans.result import Indices, Plane

_DISCOUNT = 0.75
_ENDINGS = 3
"""How many of the words that end at a frame may be continued."""
# A path is one integer: its score, and in the low bits the ending that it left, so a maximum keeps both.
_LINK_BITS = 20
_UNIT = 16
_LINK = (1 << _LINK_BITS) - 1


class Bigrams:
    """Kneser-Ney smoothed word bigrams. Given no lines, every word is as likely as any other."""

    def __init__(self, lines: Iterable[Sequence[int]], words: int) -> None:
        self.start = words
        pairs = Counter(pair for line in lines for pair in pairwise([self.start, *line]))
        contexts = np.bincount(np.array([word for _, word in pairs], int), minlength=words) + 1.0
        self._unigrams = contexts / contexts.sum()
        self._followers: dict[int, dict[int, int]] = {}
        for (before, word), count in pairs.items():
            self._followers.setdefault(before, {})[word] = count

    def after(self, before: int) -> Plane:
        followers = self._followers.get(before)
        if not followers:
            return np.asarray(self._unigrams, np.float32)
        mass = self._unigrams * _DISCOUNT * len(followers)
        mass[list(followers)] += np.array(list(followers.values())) - _DISCOUNT
        return np.asarray(mass / mass.sum(), np.float32)


def _fixed(scores: NDArray[np.floating]) -> Indices:
    return np.asarray(np.maximum(scores, -1e5) * _UNIT, np.int64) << _LINK_BITS


class LineReader:
    def __init__(self, chains: Sequence[Indices], bigrams: Bigrams, *, weight: float, cost: float) -> None:
        """`weight` is that of the bigrams against the frames, and `cost` is paid for each word."""
        self._weight, self._cost = weight, cost
        self._states, self._first, self._last = viterbi.joined([chain[1:] for chain in chains])
        self._bigrams = bigrams
        self._entries: dict[int, Indices] = {}

    def read(self, emissions: Plane) -> tuple[list[int], float]:
        """The numbers of the words on the best path, and its score."""
        never, skip = _fixed(np.array([viterbi.NEVER, viterbi.SKIP], np.float32))
        best = np.full(len(self._states), never)
        endings = [(self._bigrams.start, 0)]
        gap = 0
        entering = self._entry(self._bigrams.start)
        ends = best[self._last]
        for frame in _fixed(viterbi.with_barrier(emissions)):
            # The barrier before a word holds the paths that enter it.
            best[self._first - 1] = entering
            moved = np.maximum(best[2:], best[1:-1])
            np.maximum(moved, best[:-2] - skip, out=moved)
            np.add(moved, frame.take(self._states[2:]), out=best[2:])
            ends = np.maximum(best[self._last], best[self._last - 1])
            gap += frame[viterbi.GAP]
            entering = self._entry(self._bigrams.start) + gap
            for word in np.argpartition(ends, -min(_ENDINGS, len(ends)))[-_ENDINGS:].tolist():
                end = int(ends[word])
                entering = np.maximum(entering, self._entry(word) + ((end & ~_LINK) + len(endings)))
                endings.append((word, end & _LINK))
        words, link = [int(ends.argmax())], int(ends.max()) & _LINK
        while link:
            word, link = endings[link]
            words.append(word)
        return words[::-1], (int(ends.max()) >> _LINK_BITS) / _UNIT

    def _entry(self, before: int) -> Indices:
        if before not in self._entries:
            self._entries[before] = _fixed(self._weight * np.log(self._bigrams.after(before)) - self._cost)
        return self._entries[before]


def errors(truth: Sequence[str], read: Sequence[str]) -> tuple[int, list[bool]]:
    """The edit distance in words, and which true words the alignment gets right."""
    row: list[tuple[int, int, tuple[int, ...]]] = [(at, 0, ()) for at in range(len(read) + 1)]
    for at, text in enumerate(truth):
        above, row = row, [(at + 1, 0, ())]
        for column, guess in enumerate(read):
            cost, misses, hits = above[column]
            diagonal = (cost, misses - 1, (*hits, at)) if text == guess else (cost + 1, misses, hits)
            cost, misses, hits = min(above[column + 1], row[-1])
            row.append(min(diagonal, (cost + 1, misses, hits)))
    return row[-1][0], [at in row[-1][2] for at in range(len(truth))]
