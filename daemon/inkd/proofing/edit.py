"""A correction as it is read off the paper, before anything has moved."""

from dataclasses import dataclass, field

from inkd.proofing.band import Band, Part
from inkd.proofing.result import Action

INSERTS: tuple[Action, ...] = ("insert", "insert-at-start", "insert-at-end")
DELETES: tuple[Action, ...] = ("delete", "strike", "scratch-out")


@dataclass
class Edit:
    """`x` is where it acts in `band`. A transposition swaps `parts` with `others`."""

    action: Action
    mark: list[int]
    band: Band
    x: float
    parts: list[Part] = field(default_factory=list)
    others: list[Part] = field(default_factory=list)
    written: list[int] = field(default_factory=list)
    undoes: "Edit | None" = None
    waits: bool = False
    """A caret sure enough to take ink that comes after other writing."""

    @property
    def is_complete(self) -> bool:
        return bool(self.written) or self.action not in INSERTS

    @property
    def targets(self) -> tuple[int, ...]:
        """The strokes that it changes, or else those on either side of it."""
        if self.undoes:
            return tuple(self.undoes.mark)
        if self.parts:
            return tuple(sorted({part.stroke for part in self.parts + self.others}))
        away = {n: path.real - self.x for n, path in self.band.paths.items()}
        sides = [[(abs(x).min(), n) for n, x in away.items() if (side * x).max() > 0.4] for side in (-1, 1)]
        return tuple(sorted({min(side)[1] for side in sides if side} or {self.band.seed}))
