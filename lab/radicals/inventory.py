"""The radicals of KanjiVG's characters, sorted by their 3 x 3 layout into codes."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib.metadata import files
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from defusedxml import ElementTree

from inkd.cjk.features import Points
from inkd.ink import Floats
from lab.cjk.templates import JIS_1, KANA, flattened

_KVG = "{http://kanjivg.tagaini.net}"
_COMMON = set(KANA + JIS_1)
_SAME_LAYOUT = 0.72
_LEAST_USES = 5
_REPEATING = 0.35


class Part(NamedTuple):
    radical: str
    strokes: tuple[int, ...]
    outermost: bool


class Character(NamedTuple):
    text: str
    strokes: list[Points]
    parts: list[Part]
    """At every depth, so a stroke may be in several."""


@dataclass
class Code:
    radical: str
    profiles: list[Floats] = field(default_factory=list)
    shares: dict[str, float] = field(default_factory=dict)
    """How much it counts in each character."""
    needed: bool = False

    @property
    def profile(self) -> Floats:
        return np.asarray(np.mean(self.profiles, 0))


def is_common(text: str) -> bool:
    return text in _COMMON


def characters() -> list[Character]:
    """The common ones first."""
    paths = (Path(str(file.locate())) for file in files("kanjivg") or () if file.suffix == ".svg")
    found = {chr(int(path.stem, 16)): path for path in paths if "-" not in path.stem}
    texts = sorted((text for text in found if text.isalpha() and text > "\u2e7f"), key=_common_first)
    return [_character(text, found[text]) for text in texts]


def codes(known: Sequence[Character]) -> list[Code]:
    """Those that are used often, and those without which a common character could not be told."""
    radicals = {part.radical for each in known if is_common(each.text) for part in each.parts}
    outlines = Counter(_outline(each) for each in known if is_common(each.text))
    by_radical: dict[str, list[Code]] = defaultdict(list)
    for each in known:
        parts = list(each.parts)
        if each.text in radicals or not parts or outlines[_outline(each)] > 1:
            parts.append(Part(each.text, tuple(range(len(each.strokes))), True))
        lengths = np.array([np.abs(np.diff(stroke)).sum() for stroke in each.strokes])
        for part in parts:
            profile = _profile(each.strokes, part.strokes)
            code = _code_like(by_radical[part.radical], part.radical, profile)
            code.profiles.append(profile)
            share = _share(part, lengths, sum(other.outermost for other in each.parts))
            code.shares[each.text] = code.shares.get(each.text, 0) + share
            code.needed |= part.outermost and is_common(each.text)
    return [c for same in by_radical.values() for c in same if c.needed or len(c.shares) >= _LEAST_USES]


def _share(part: Part, lengths: Floats, outermost: int) -> float:
    """A light radical such as 氵 says as much as its heavy neighbour. Inner ones repeat the outer."""
    ink = float(lengths[list(part.strokes)].sum() / lengths.sum())
    if part.outermost and len(part.strokes) < len(lengths):
        return (ink + 2 / outermost) / 3
    return _REPEATING * ink


def _common_first(text: str) -> tuple[bool, str]:
    return not is_common(text), text


def _outline(character: Character) -> tuple[str, ...]:
    return tuple(part.radical for part in character.parts if part.outermost)


def _code_like(same: list[Code], radical: str, profile: Floats) -> Code:
    cosines = [profile @ code.profiles[0] / np.linalg.norm(code.profiles[0]) for code in same]
    if max(cosines, default=0) > _SAME_LAYOUT * np.linalg.norm(profile):
        return same[int(np.argmax(cosines))]
    same.append(Code(radical))
    return same[-1]


def _profile(strokes: Sequence[Points], chosen: Sequence[int]) -> Floats:
    """The chosen strokes' ink in each ninth of the character's box, relative to the fullest."""
    whole = np.concatenate(strokes)
    middles = np.concatenate([(strokes[n][1:] + strokes[n][:-1]) / 2 for n in chosen])
    lengths = np.concatenate([np.abs(np.diff(strokes[n])) for n in chosen])
    box = [(axis.min() - 1, axis.max() + 1) for axis in (whole.imag, whole.real)]
    cells = np.histogram2d(middles.imag, middles.real, 3, box, weights=lengths)[0].ravel()
    return np.asarray(cells / cells.max())


def _character(text: str, path: Path) -> Character:
    root: Any = ElementTree.fromstring(path.read_bytes())[0][0]
    paths = root.findall(".//{*}path")
    named: dict[object, Part] = {}

    def collect(group: Any, outermost: bool) -> None:
        for child in group.findall("{*}g"):
            strokes = tuple(map(paths.index, child.findall(".//{*}path")))
            radical, split = child.get(f"{_KVG}element"), child.get(f"{_KVG}part")
            if radical:
                # A radical that others interrupt, such as an enclosure, comes in numbered pieces.
                key = (radical, child.get(f"{_KVG}number")) if split else child
                earlier = named.get(key, Part(radical, (), False))
                named[key] = Part(radical, earlier.strokes + strokes, outermost or earlier.outermost)
            collect(child, outermost and not radical)

    collect(root, True)
    parts = [part for part in named.values() if len(part.strokes) > 1]
    return Character(text, [flattened(each.get("d")) for each in paths], parts + _rest(parts, paths))


def _rest(parts: Sequence[Part], paths: Sequence[Mapping[str, str]]) -> list[Part]:
    """Strokes in no named radical make one, which is called after their types."""
    rest = sorted(set(range(len(paths))).difference(*(part.strokes for part in parts)))
    name = "".join(paths[n].get(f"{_KVG}type", "?")[:1] for n in rest)
    return [Part(name, tuple(rest), True)] if parts and rest else []
