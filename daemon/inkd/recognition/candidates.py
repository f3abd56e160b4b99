"""The candidates of a Chinese or Japanese line: every way to cut it, and what each piece may be."""

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from inkd.cjk import characters
from inkd.ink import Floats, Stroke
from inkd.recognition.segments import Segments

# The weight of "some character that the classifier does not know", beside those that it does.
_UNKNOWN = 0.005
# Below 1, since the classifier has met no real hand, and is surer than it should be.
_SHARPNESS = 0.8
# How much likelier than chance kanji, hiragana and katakana are after each. It tells 力 from カ.
_FOLLOWS = np.log([[1.1, 1.0, 0.3], [1.0, 1.1, 0.3], [0.5, 0.7, 4.0]])
# In character sizes.
_NARROW, _WIDE, _MARK = 0.75, 1.15, 0.4
_MARK_ODDS = 0.1
_UNVOICED = 0.02
# Weights, in nats: for each character size too narrow or too wide, and the most that a gap can say.
_NARROWNESS, _KANA_NARROWNESS, _WIDENESS, _MOST_GAP_ODDS = 6.0, 3.0, 10.0, 2.0
_MOST_NARROW = 0.35
_GAP_SHARE, _GAP_SPREAD = 0.7, 0.1
_PER_CHARACTER = 0.5
# In Unicode, each is followed by its large form. Only size tells the two apart, and never surely.
_SMALL_KANA = frozenset("ぁぃぅぇぉっゃゅょァィゥェォッャュョ")
_SMALL_SHARES = (0.5, 0.8), (0.85, 0.1)
_NAMED: dict[str, characters.Script] = {"japanese": "japanese", "chinese": "chinese"}


class Candidate(NamedTuple):
    """Segments from `start` to `stop`, taken as one character."""

    start: int
    stop: int
    shares: dict[str, float]
    """The probability of each character, best first."""
    whole: float
    """That it is a character at all, going by its ink alone."""


@dataclass(frozen=True)
class Paths:
    candidates: list[Candidate]
    """With probabilities over all paths through the line."""
    best: list[Candidate]
    """The likeliest segmentation."""


def classified(segments: Segments, page: Sequence[Stroke], script: str, vertical: bool) -> list[Candidate]:
    spans = list(segments.composites())
    groups = [[page[i] for i in segments.ids(*span)] for span in spans]
    found = []
    for (start, stop), group, ranked in zip(
        spans, groups, characters.classify(groups, _NAMED.get(script), segments.size), strict=True
    ):
        shares = {character: math.exp(log_p) for character, log_p in ranked}
        if len(group) == 1:
            shares = _by_place(segments, start, group[0], vertical) or shares
        found.append(Candidate(start, stop, shares, min(1.0, sum(shares.values()))))
    return found


def weighed(candidates: Sequence[Candidate], segments: Segments) -> Paths:
    """A first pass finds how far apart this line's characters stand, which helps the second to cut it."""
    cuts = [each.start for each in _paths(candidates, segments, 0.1).best[1:]]
    return _paths(candidates, segments, float(np.median([*segments.gaps[cuts], 0.1])))


def _by_place(segments: Segments, segment: int, stroke: Stroke, vertical: bool) -> dict[str, float]:
    """Marks that only their size and place in the line tell."""
    along, across = segments.extent(segment, segment + 1)
    if max(along, across) < _MARK and segment and segments.offset(segment) > 0.1:
        opening = math.hypot(stroke.x[-1] - stroke.x[0], stroke.y[-1] - stroke.y[0]) / segments.size
        return {"。" if opening < 0.6 * max(along, across) else "、": _MARK_ODDS}
    if vertical and max(0.5, 3.5 * across) < along < 1.4:
        return {"ー": 0.5}
    return {}


def _paths(candidates: Sequence[Candidate], segments: Segments, usual_gap: float) -> Paths:
    """Forward and backward over the cuts, with the kind of the last character as the state."""
    cut_odds = np.clip(
        (segments.gaps - _GAP_SHARE * usual_gap) / max(_GAP_SPREAD, usual_gap / 5),
        -_MOST_GAP_ODDS,
        _MOST_GAP_ODDS,
    )
    cut_odds[0] = 0
    shares = [_tempered(each, segments) for each in candidates]
    kinds = np.full((len(candidates), 3), _UNKNOWN / 3)
    for row, own in zip(kinds, shares, strict=True):
        for character, share in own.items():
            row[_kind(character)] += share
    fits = [cut_odds[each.start] + _fit(each, segments) for each in candidates]
    steps = _FOLLOWS + (np.log(kinds) + np.array(fits).reshape(-1, 1))[:, None]

    first, last = candidates[0].start, candidates[-1].stop
    forward, backward = np.full((2, last + 1, 3), -np.inf)
    forward[first, 0] = backward[last] = 0
    best: dict[int, tuple[float, int]] = {first: (0.0, -1)}
    for number, (each, step) in enumerate(zip(candidates, steps, strict=True)):
        arriving = np.logaddexp.reduce(forward[each.start, :, None] + step)
        forward[each.stop] = np.logaddexp(forward[each.stop], arriving)
        way = best[each.start][0] + math.log(kinds[number].sum()) + fits[number], number
        best[each.stop] = max(best.get(each.stop, way), way)
    total, found = np.logaddexp.reduce(forward[last]), list(candidates)
    for number in reversed(range(len(candidates))):
        each = candidates[number]
        onward: Floats = steps[number] + backward[each.stop]
        backward[each.start] = np.logaddexp(backward[each.start], np.logaddexp.reduce(onward, axis=1))
        scale = np.exp(forward[each.start, :, None] + onward - total).sum(0) / kinds[number]
        own = {
            character: share * float(scale[_kind(character)]) for character, share in shares[number].items()
        }
        found[number] = each._replace(shares=dict(sorted(own.items(), key=lambda item: -item[1])))
    path: list[Candidate] = []
    while last > first:
        path.insert(0, found[best[last][1]])
        last = path[0].start
    return Paths(found, path)


def _tempered(candidate: Candidate, segments: Segments) -> dict[str, float]:
    powers = {character: share**_SHARPNESS for character, share in candidate.shares.items()}
    for small in sorted(_SMALL_KANA & {chr(ord(c) - back) for c in powers for back in (0, 1)}):
        large = chr(ord(small) + 1)
        both = powers.get(small, 0) + powers.get(large, 0)
        share = float(np.interp(max(segments.extent(candidate.start, candidate.stop)), *_SMALL_SHARES))
        powers[small], powers[large] = share * both, (1 - share) * both
    # Or the leeway that a longer query has would let か find が.
    base, *voicing = list(unicodedata.normalize("NFD", next(iter(powers), " ")))
    if voicing and base in powers:
        powers[base] *= _UNVOICED
    scale = candidate.whole / (sum(powers.values()) or 1)
    return {character: power * scale for character, power in powers.items()}


def _fit(candidate: Candidate, segments: Segments) -> float:
    """Log odds that a character takes up so much of the line, and leaves the classifier so much in doubt."""
    along, _ = segments.extent(candidate.start, candidate.stop)
    lead = (max(candidate.shares.values(), default=0) + _UNKNOWN) / (candidate.whole + _UNKNOWN)
    best = next(iter(candidate.shares), "一")
    narrowness = 0 if not best.isalpha() else _KANA_NARROWNESS if _kind(best) == 1 else _NARROWNESS
    misfit = narrowness * min(max(_NARROW - along, 0), _MOST_NARROW) + _WIDENESS * max(along - _WIDE, 0)
    return math.log(lead) - misfit + _PER_CHARACTER


def _kind(character: str) -> int:
    return 1 if "ぁ" <= character <= "ゟ" else 2 if "ァ" <= character <= "ヿ" else 0
