"""What the classifier learns from: distorted characters, and ink that is no whole character."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.random import Generator
from wordfreq import get_frequency_dict

from inkd.cjk.features import Integers, Paths, Singles, boxes, describe, starts
from inkd.ink import Floats
from lab.cjk import templates
from lab.cjk.distortion import Glyphs, distorted, joined, reordered, runs
from lab.cjk.templates import DIGITS, GB_1, GB_2, JIS_1, JIS_2, KANA, PUNCTUATION, Template
from lab.records import ink_of, records

SHARED = DIGITS + "".join(PUNCTUATION)
JAPANESE, CHINESE = SHARED + KANA + JIS_1 + JIS_2, SHARED + GB_1 + GB_2
COMMON = frozenset(SHARED + KANA + JIS_1 + GB_1)
SMALL_KANA = "ぁぃぅぇぉっゃゅょゎァィゥェォッャュョヮヵヶ"
LOOKALIKES = SMALL_KANA + "ーニロカエタトハヘ"
"""Where shape cannot tell, these yield to their twins."""
TOLERANCES = (0.012, 0.06)
"""Templates are kept with their curves and hooks, and as a few straight lines."""


def _real(path: Path, every: int) -> Iterator[Template]:
    for record in records(path, every):
        strokes = ink_of(record)
        thinned = [np.append(s[: -1 : 1 + len(s) // 60], s[-1]) for s in strokes]
        if height := np.ptp(np.concatenate(strokes).imag):
            middle = np.concatenate(strokes).mean()
            scaled = [(stroke - middle) * 0.85 / height for stroke in thinned]
            yield Template(record.get("text", ""), scaled, [0] * len(strokes))


def _priors(characters: list[str]) -> Floats:
    """Frequent characters count for more, but only so much that a rare one, well written, still wins."""
    shares: Counter[str] = Counter()
    for language in ("ja", "zh"):
        for word, share in get_frequency_dict(language, "small").items():
            for character in word:
                shares[character] += round(share * 1e8)
    least = [0.6 if character in COMMON else 0.3 for character in characters]
    priors: Floats = np.clip((np.array([shares[c] for c in characters]) / 3000) ** 0.35, least, 3)
    priors[np.isin(characters, [*LOOKALIKES])] *= 0.3
    return priors


class Samples:
    def __init__(self, train: Path, hanzi: Path) -> None:
        drawn = [*templates.kanjivg(DIGITS + KANA + JIS_1 + JIS_2, variants=True)]
        drawn += templates.hanzi_writer("".join(sorted({*GB_1, *JIS_1, *JIS_2})), hanzi)
        drawn += map(templates.punctuation, PUNCTUATION)
        drawn = [
            form._replace(strokes=[0.8 * s for s in form.strokes]) if form.character in SMALL_KANA else form
            for form in drawn
        ]
        forms = [
            form._replace(strokes=[templates.simplified(stroke, tolerance) for stroke in form.strokes])
            for tolerance in TOLERANCES
            for form in drawn
        ]
        letters = [*_real(train / "characters.jsonl.gz", 7)]
        forms += [form for form in letters if form.character in set(DIGITS)]
        others = [form for form in letters if form.character.isalpha() and form.character not in "oOlI"]
        others += [*_real(train / "words.jsonl.gz", 12), *_real(train / "doodles.jsonl.gz", 3)]
        self.characters = sorted({form.character for form in forms})
        self._labels = np.searchsorted(self.characters, [form.character for form in forms])
        self._forms, self._others = Glyphs.of(forms), Glyphs.of(others)
        # Simple characters are frequent, and must hold their own against the parts that resemble them.
        weights = _priors(self.characters)[self._labels]
        weights *= 1 + 7 / (1 + (self._forms.counts / 3.2) ** 4)
        weights /= np.bincount(self._labels)[self._labels]
        self._chances = weights / weights.sum()

    def draw(self, count: int, rng: Generator) -> tuple[Singles, Integers]:
        """About `count` rows of features with their labels. The last label is for no character."""
        chosen = rng.choice(len(self._labels), int(0.86 * count), p=self._chances)
        wholes = self._forms.take(chosen)
        rare = count // 17
        batches = [
            (joined(reordered(distorted(wholes, rng), rng), rng), 0.7),
            (joined(self._parts(2 * rare, rng), rng), 0.93),
            (joined(self._pairs(rare, rng), rng), 0.7),
            (self._foreign(rare * 2 // 3, rng), 0.6),
        ]
        features = np.concatenate([describe(p, _sizes(len(p.counts), known, rng)) for p, known in batches])
        labels = np.full(len(features), len(self.characters))
        labels[: len(chosen)] = self._labels[chosen]
        return features, labels

    def _written(self, count: int, rng: Generator) -> Glyphs:
        return distorted(self._forms.take(rng.choice(len(self._labels), count, p=self._chances)), rng)

    def _parts(self, count: int, rng: Generator) -> Glyphs:
        """Runs of strokes that fill clearly less than their character's box."""
        wholes = self._written(count, rng)
        kept = np.maximum(1, (wholes.counts * rng.uniform(0.1, 0.85, count)).astype(np.int64))
        skipped = ((wholes.counts - kept) * np.clip(rng.uniform(-2, 3, count), 0, 1)).astype(np.int64)
        parts = wholes.regrouped(runs(starts(wholes.counts) + skipped, kept), kept)
        whole, part = (boxes(glyphs.points, glyphs.point_counts)[1] for glyphs in (wholes, parts))
        smaller = (part.real < 0.72 * whole.real) | (part.imag < 0.72 * whole.imag)
        # A long stroke or two is as often a character, such as 一.
        plain = (kept < 3) & (np.abs(part) > 0.6) & (rng.random(count) < 0.8)
        return parts.take(np.flatnonzero(smaller & ~plain))

    def _pairs(self, count: int, rng: Generator) -> Glyphs:
        """Neighbours in a row or a column, or the end of one with the beginning of the next."""
        both = self._written(2 * count, rng)
        second = np.arange(2 * count) % 2
        pitch = np.repeat(rng.uniform(0.95, 1.5, count) * rng.choice([1, 1j], count), 2)
        both = both.moved(pitch * second)
        kept = np.ceil(both.counts * np.minimum(rng.uniform(0.1, 1.7, 2 * count), 1)).astype(np.int64)
        first = starts(both.counts) + (both.counts - kept) * (1 - second)
        return both.regrouped(runs(first, kept), kept[::2] + kept[1::2])

    def _foreign(self, count: int, rng: Generator) -> Paths:
        """Runs of Latin writing and of drawings. Mirrored, they stand in for other cursive scripts."""
        ink = self._others.take(rng.integers(len(self._others.counts), size=count))
        kept = np.ceil(ink.counts * np.minimum(rng.uniform(0.2, 2, count), 1)).astype(np.int64)
        ink = ink.regrouped(runs(starts(ink.counts) + rng.integers(ink.counts - kept + 1), kept), kept)
        mirrored = np.repeat(rng.random(count) < 0.2, ink.point_counts)
        scale = np.repeat(rng.uniform(0.6, 1.3, count), ink.point_counts)
        points = (ink.points - 2 * mirrored * ink.points.real) * scale
        return joined(distorted(ink._replace(points=points), rng, 0.4), rng)


def _sizes(count: int, known: float, rng: Generator) -> Floats:
    """A line's size is a rough estimate, if there is one."""
    return np.exp(rng.normal(0.03, 0.15, count)) * (rng.random(count) < known)
