"""Reading a page, line by line, each in its own script."""

import hashlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median_low

from inkd import layout
from inkd.cjk import characters
from inkd.ink import Stroke
from inkd.layout import Line
from inkd.layout.squares import Flow, square_lines, with_columns
from inkd.recognition import decoding, lattice, network
from inkd.recognition.cjk_line import BRUSHLIKE, CjkLine, may_be_cjk
from inkd.recognition.kernel.beam import Beam
from inkd.recognition.latin_line import illegible, read_line
from inkd.recognition.line import read_ink
from inkd.recognition.reading import Reading, ReadLine, Word

# Raise it when the same models would give another reading.
_REVISION = 4
# With more lines, their order tells a right-to-left script from a page that is upside down.
_FEW_LINES = 3
# A Latin word has fewer strokes than this, or fewer a letter.
_INTRICATE, _STROKES_A_LETTER = 5, 2
# A character or two on a bare page may have been taken for a drawing.
_BARE = 40
_MOST_DRAWN = 0.08
_CLEARLY_LATIN, _PLAINLY_BRUSHED = 0.8, 0.75


def version() -> str:
    """A reading of any other version is out of date."""
    parts = _REVISION, layout.VERSION, network.VERSION, decoding.VERSION, lattice.VERSION, characters.VERSION
    return "/".join(map(str, parts))


def read_page(strokes: Sequence[Stroke], previous: Reading | None = None, script: str = "auto") -> Reading:
    """Lines whose ink is the same as in the previous reading are not read again."""
    return read_layout(strokes, layout.analyse(strokes), previous, script=script)


def read_layout(
    strokes: Sequence[Stroke],
    found: layout.Layout,
    previous: Reading | None = None,
    beam: Beam = decoding.BEAM,
    script: str = "auto",
) -> Reading:
    """As `read_page`, for a layout of the caller's."""
    reader = _Reader(strokes, found, previous, beam, script)
    cjk, rivals = ([], []) if script == "latin" else reader.cjk_lines()
    taken = {i for line in cjk for i in line.strokes}
    lines, turned = [], 0
    for line in _without(found.lines, taken):
        read = reader.latin(line)
        own = [rival.lattice() for rival in rivals if median_low(rival.strokes) in line.strokes]
        lines.append(replace(read, rival=lattice.Lattice.joined(own) if own else None))
        is_turned = math.cos(read.angle - line.angle) < 0
        turned += len(line.strokes) if is_turned else -len(line.strokes)
    kinds: list[str] = ["text" if i in taken else kind for i, kind in enumerate(found.kinds)]
    lines = _in_order(lines, cjk, found) if cjk else lines[::-1] if turned > 0 else lines
    return Reading(kinds, lines, version())


class _Reader:
    def __init__(
        self, page: Sequence[Stroke], found: layout.Layout, previous: Reading | None, beam: Beam, script: str
    ) -> None:
        self._page, self._found, self._beam, self._script = page, found, beam, script
        usable = previous.lines if previous and previous.version == version() else []
        self._known = {line.key: line for line in usable}

    def latin(self, line: Line) -> ReadLine:
        # A line's angle wavers as the page fills, which is no reason to read it again.
        key = self._key(line, str(round(line.angle / math.tau * 8) % 8))
        if key not in self._known:
            sure = line.right_to_left and len(self._found.lines) > _FEW_LINES
            self._known[key] = replace(read_line(line, self._page, self._beam, not sure), key=key)
        self._known[key] = replace(self._known[key], rival=None)
        return self._reused(key, line)

    def cjk_lines(self) -> tuple[list[ReadLine], list[CjkLine]]:
        """Those that are Chinese or Japanese, and those that only may be.

        The layout cannot follow a column, so the ink is lined up anew if any of it is suspect.
        """
        suspects: set[int] = set()
        for line in self._found.lines:
            if self._script != "auto" or (suspects and self._is_brushlike(line)) or self._is_suspect(line):
                suspects.update(line.strokes)
        drawn = [i for i, kind in enumerate(self._found.kinds) if kind == "drawing"]
        if drawn and len(self._page) <= _BARE and may_be_cjk([self._page[i] for i in drawn], _CLEARLY_LATIN):
            suspects.update(drawn)
        if not suspects:
            return [], []
        evident, doubtful = [], []
        for line in square_lines(self._page, self._writing(suspects)):
            if suspects.isdisjoint(line.strokes):
                continue
            key = self._key(line, f"{self._script} {line.vertical}")
            if key in self._known:
                evident.append(self._reused(key, line))
            elif self._is_sketch(read := CjkLine(line, self._page, self._script), suspects):
                continue
            elif read.is_evident:
                evident.append(replace(read.read(), key=key))
            elif read.is_possible or (read.share and self._script != "auto"):
                doubtful.append(read)
        # A dash is 一 only among other characters. Without a key, that is decided anew each time.
        in_characters = sum(len(line.strokes) for line in evident) > len(self._page) / 2
        if self._script != "auto" or in_characters or (doubtful and self._is_bare_of_latin()):
            evident += [read.read() for read in doubtful if read.is_possible]
            doubtful = [read for read in doubtful if not read.is_possible]
        return evident, doubtful

    def _is_bare_of_latin(self) -> bool:
        latin = (self.latin(line).confidence for line in self._found.lines)
        return 1 < len(self._page) <= _BARE and max(latin, default=0) < _CLEARLY_LATIN

    def _is_sketch(self, read: CjkLine, suspects: set[int]) -> bool:
        """Boxes and arrows look a little like characters, so the layout is heard unless those abound."""
        drawn = sum(self._found.kinds[i] == "drawing" for i in read.strokes) / len(read.strokes)
        is_backed = read.share > 0 and len(suspects) > len(self._page) / 2
        return drawn > _MOST_DRAWN and not is_backed and self._script == "auto"

    def _is_brushlike(self, line: Line) -> bool:
        return Flow.of([self._page[i] for i in line.strokes]).brushlike > BRUSHLIKE

    def _is_suspect(self, line: Line) -> bool:
        """Whether the line or one of its words reads poorly as Latin, and has the flow of a brush."""
        ink, read = [self._page[i] for i in line.strokes], self.latin(line)
        is_joined = len(ink) < max(len(read.text), 2 if len(self._page) > _BARE else 1)
        if not is_joined and may_be_cjk(ink, read.confidence):
            return True
        return read.lattice is not None and any(self._is_character(word, line.angle) for word in read.words)

    def _is_character(self, word: Word, angle: float) -> bool:
        ink = [self._page[i] for i in word.strokes]
        if len(ink) < max(_INTRICATE, _STROKES_A_LETTER * len(word.text)):
            return False
        is_bare = len(self._page) <= _BARE
        # Stops and quotation marks are straight strokes too.
        if Flow.of(ink).brushlike < _PLAINLY_BRUSHED or not (is_bare or set(word.text).isdisjoint('."')):
            return False
        return is_bare or read_ink(ink, angle).confidence < _CLEARLY_LATIN

    def _writing(self, suspects: set[int]) -> list[int]:
        """The text, and what was taken for drawing but is no larger than the suspects' strokes."""
        extents = [max(s.box.x1 - s.box.x0, s.box.y1 - s.box.y0) for s in self._page]
        largest = 1.2 * max(extents[i] for i in suspects)
        return [i for i, kind in enumerate(self._found.kinds) if kind == "text" or extents[i] <= largest]

    def _key(self, line: Line, way_of_reading: str) -> bytes:
        digest = hashlib.blake2b(way_of_reading.encode(), digest_size=16)
        for stroke in (self._page[i] for i in line.strokes):
            digest.update(len(stroke).to_bytes(4) + stroke.x.tobytes() + stroke.y.tobytes())
        return digest.digest()

    def _reused(self, key: bytes, line: Line) -> ReadLine:
        """The same ink may have other ids now."""
        before = self._known[key]
        if before.lattice is None:
            return replace(illegible(line, self._page), key=key)
        new = dict(zip(before.strokes, map(int, line.strokes), strict=True))
        words = [replace(word, strokes=tuple(new[i] for i in word.strokes)) for word in before.words]
        rival = before.rival and before.rival.renumbered(new)
        return replace(before, words=words, lattice=before.lattice.renumbered(new), rival=rival)


def _without(lines: Sequence[Line], taken: set[int]) -> Iterator[Line]:
    for line in lines:
        if rest := tuple(i for i in line.strokes if i not in taken):
            words = (tuple(i for i in word if i not in taken) for word in line.words)
            yield replace(line, strokes=rest, words=list(filter(None, words)))


def _in_order(latin: list[ReadLine], cjk: list[ReadLine], found: layout.Layout) -> list[ReadLine]:
    """Rows keep the layout's order."""
    places = {i: place for place, line in enumerate(found.lines) for i in line.strokes}
    rows = sorted(
        latin + [line for line in cjk if not line.angle],
        key=lambda line: median_low([places[i] for i in line.strokes if i in places] or [len(places)]),
    )
    columns = [line for line in cjk if line.angle]
    order = with_columns([line.box for line in rows], [line.box for line in columns])
    return [(rows + columns)[n] for n in order]
