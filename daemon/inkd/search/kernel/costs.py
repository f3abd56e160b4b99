"""What each step of a weighted match costs."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from inkd._native import ffi, lib
from inkd.search.kernel.binding import Symbols

CODES: int = lib.INKD_CODES
EDGE_SHIFT = 6
"""A byte of weighted text is `code | edge << EDGE_SHIFT`."""
_DEAREST = 255


class Costs:
    """A recurrence and its byte costs.

    edit: `D = min(diagonal + substitute[q, t], up + delete[q], left + insert[t])`
    warp: `D = substitute[q, t] + min(diagonal, up + stretch, left + stretch)`

    `edge_charges[edge]` is paid for starting at a symbol with that edge, and for ending just before
    one. A text code beyond the table costs 255 to substitute, and the most of any to insert.
    """

    def __init__(
        self,
        substitute: ArrayLike,
        recurrence: Literal["edit", "warp"],
        *,
        delete: ArrayLike = 1,
        insert: ArrayLike = 1,
        stretch: int = 1,
        edge_charges: ArrayLike = 0,
    ) -> None:
        if recurrence not in ("edit", "warp"):
            raise ValueError(f"the recurrence is {recurrence!r}; it must be 'edit' or 'warp'")
        shape = np.shape(substitute)
        if len(shape) != 2 or not 1 <= min(shape) <= max(shape) <= CODES:
            raise ValueError(
                f"substitute has the shape {shape}; it must be a table of at most {CODES}x{CODES}"
            )
        self.recurrence = recurrence
        self.substitute = _bytes("substitute", substitute, shape)
        self.delete = _bytes("delete", delete, shape[:1])
        self.insert = _bytes("insert", insert, shape[1:])
        self.stretch = int(_bytes("stretch", stretch, ()))
        self.edge_charges = _bytes("edge_charges", edge_charges, (4,))
        # Otherwise a match could be of any length, and a watch would have to remember the whole page.
        if recurrence == "edit" and not self.insert.all():
            raise ValueError("every insertion must cost at least 1")
        if recurrence == "warp" and not (self.stretch or self.substitute.all()):
            raise ValueError("stretch must be at least 1 if any substitution is free")
        self.native: object = ffi.new(
            "struct inkd_costs *",
            {
                "warp": recurrence == "warp",
                "stretch": self.stretch,
                "edge_charges": self.edge_charges.tolist(),
                "deletion": _padded(self.delete).tolist(),
                "insertion": _padded(self.insert, self.insert.max()).tolist(),
                "substitute": _padded(self.substitute).tolist(),
            },
        )

    def __bytes__(self) -> bytes:
        """As C has them, for a program in another process."""
        return bytes(ffi.buffer(self.native))

    @classmethod
    def edit(
        cls, substitute: ArrayLike, delete: ArrayLike, insert: ArrayLike, edge_charges: ArrayLike = 0
    ) -> "Costs":
        return cls(substitute, "edit", delete=delete, insert=insert, edge_charges=edge_charges)

    @classmethod
    def warp(cls, substitute: ArrayLike, stretch: int, edge_charges: ArrayLike = 0) -> "Costs":
        return cls(substitute, "warp", stretch=stretch, edge_charges=edge_charges)


def _bytes(name: str, values: ArrayLike, shape: tuple[int, ...]) -> Symbols:
    array = np.asarray(values)
    if array.shape not in ((), shape):
        raise ValueError(f"{name} has the shape {array.shape}; it must have {shape}")
    if array.dtype.kind not in "biu" or array.min() < 0 or array.max() > _DEAREST:
        raise ValueError(f"{name} must hold whole numbers from 0 to {_DEAREST}")
    return np.broadcast_to(array.astype(np.uint8), shape)


def _padded(table: Symbols, filler: int = _DEAREST) -> Symbols:
    return np.pad(table, [(0, CODES - size) for size in table.shape], constant_values=filler)
