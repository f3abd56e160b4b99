"""A page as it is read and searched. Readings and traces count its strokes; clients know only ids."""

import logging
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass, field, replace

import msgpack

from inkd import proofing
from inkd.ink import Stroke
from inkd.proofing import Correction
from inkd.recognition import Fix, Reading, read_page, with_texts
from inkd.search.query import Hit

_DELETING = ("delete", "replace", "strike", "scratch-out")

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class View:
    """`View()` is a page just as it was written."""

    order: Sequence[int] | None = None
    """The id at each position. A stroke that was cut has several positions."""
    moved: Mapping[int, Stroke] = field(default_factory=dict)
    """By position, the strokes that are not as they were written."""
    corrections: Sequence[Correction] = ()

    @classmethod
    def corrected(cls, page: Sequence[Stroke], rejected: Collection[int]) -> "View":
        try:
            proof = proofing.proofread(page, rejected)
        except Exception:
            log.exception("proofreading failed, so the page is read as it was written")
            return cls()
        if not proof.marks:
            return cls(corrections=proof.corrections)
        moved = {at: stroke for at, (n, stroke) in enumerate(proof.view) if stroke is not page[n]}
        return cls([int(n) for n, _ in proof.view], moved, proof.corrections)

    def uncorrected(self, page: Sequence[Stroke]) -> "View":
        """All the writing where it was written, without the marks."""
        marks = self.marks
        return View([n for n in range(len(page)) if n not in marks], corrections=self.corrections)

    @property
    def marks(self) -> set[int]:
        return {n for each in self.corrections if not each.rejected for n in each.mark}

    @property
    def deleted(self) -> set[int]:
        """In whole or in part."""
        deleting = (each for each in self.corrections if each.action in _DELETING and not each.rejected)
        return {n for each in deleting for n in each.targets}

    def strokes(self, page: Sequence[Stroke]) -> Sequence[Stroke]:
        if self.order is None:
            return page
        # The page may have been split since.
        return [self.moved.get(at, page[n]) for at, n in enumerate(self.order) if n < len(page)]

    def id_at(self, position: int) -> int:
        return position if self.order is None else self.order[position]

    def ids(self, positions: Iterable[int]) -> list[int]:
        return sorted(set(map(self.id_at, positions)))

    def with_ids(self, hit: Hit) -> Hit:
        return replace(hit, strokes=self.ids(hit.strokes))

    def read(
        self, page: Sequence[Stroke], previous: Reading | None, fixes: Sequence[Fix], script: str = "auto"
    ) -> Reading:
        strokes = self.strokes(page)
        if self.order is not None:
            # A word that has lost strokes since no longer says what the owner typed.
            shown = set(self.order)
            fixes = [
                Fix([at for at, n in enumerate(self.order) if n in fix.strokes], fix.text)
                for fix in fixes
                if shown.issuperset(fix.strokes)
            ]
        return with_texts(read_page(strokes, previous, script), fixes, strokes)

    def to_bytes(self) -> bytes:
        moved = [(at, stroke.to_wire()) for at, stroke in self.moved.items()]
        return bytes(msgpack.packb([self.order, moved, list(map(astuple, self.corrections))], default=int))

    @classmethod
    def from_bytes(cls, data: bytes) -> "View":
        order, moved, corrections = msgpack.unpackb(data, use_list=False)
        strokes = {at: Stroke.from_wire(fields) for at, fields in moved}
        return cls(order, strokes, [Correction(*fields) for fields in corrections])
