"""Freeman grid codes, as Mahmood builds them.

Each point goes to the nearest node of a grid, a line of nodes fills any gap between two points,
and each move to a neighbouring node is one code. Directions count anticlockwise from east.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from inkd.ink import Floats, Stroke

GAP = 8
"""The symbol before each stroke."""
_ROW_HEIGHT = np.sqrt(3) / 2
_SQUARE_MOVES = ((1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1), (0, 1), (1, 1))
# Triangular nodes have skewed coordinates: each row lies half a width right of the row above.
_TRIANGULAR_MOVES = ((1, 0), (1, -1), (0, -1), (-1, 0), (-1, 1), (0, 1))
_MOST_MOVES = 10_000
_MOST_MOVES_A_POINT = 50

Nodes = NDArray[np.int64]


@dataclass(frozen=True)
class Grid:
    triangular: bool
    width: float
    """In millimetres."""

    def sampled(self, stroke: Stroke) -> Nodes:
        """The column and row of the node nearest to each point."""
        rows = stroke.y / (self.width * _ROW_HEIGHT if self.triangular else self.width)
        columns = stroke.x / self.width - (rows / 2 if self.triangular else 0)
        return self._nearest(np.column_stack([columns, rows]))

    def nodes(self, stroke: Stroke) -> Nodes:
        """Rows of column and row, each a neighbour of the one before."""
        sampled = self.sampled(stroke)
        jumps = np.diff(sampled, axis=0)
        moves = abs(jumps).max(axis=1)
        if self.triangular:
            moves = np.maximum(moves, abs(jumps.sum(axis=1)))
        # No pen draws such a stroke, and its codes could fill the memory.
        if moves.sum(dtype=float) > max(_MOST_MOVES, _MOST_MOVES_A_POINT * len(stroke)):
            return sampled[:1]
        jump = np.repeat(np.arange(len(jumps)), moves)
        done = np.arange(1, len(jump) + 1) - (moves.cumsum() - moves)[jump]
        filled = sampled[jump] + self._nearest(jumps[jump] * (done / moves[jump])[:, None])
        return np.concatenate([sampled[:1], filled])

    def codes(self, stroke: Stroke) -> NDArray[np.uint8]:
        """One code for each of the stroke's nodes: the gap symbol, and then the moves."""
        directions = np.zeros((3, 3), np.uint8)
        for code, move in enumerate(_TRIANGULAR_MOVES if self.triangular else _SQUARE_MOVES):
            directions[move] = code
        moves = np.diff(self.nodes(stroke), axis=0)
        return np.concatenate([np.array([GAP], np.uint8), directions[moves[:, 0], moves[:, 1]]])

    def millimetres(self, nodes: Nodes) -> Floats:
        axes = [[1, 0], [0.5, _ROW_HEIGHT]] if self.triangular else [[1, 0], [0, 1]]
        return np.asarray(nodes @ np.array(axes) * self.width, np.float64)

    def _nearest(self, positions: Floats) -> Nodes:
        # The nudge settles ties the same way along a whole line.
        positions = positions + np.array([1e-6, 2e-6])
        nodes = np.rint(positions)
        if self.triangular:
            across, down = (positions - nodes).T
            by_column = abs(across) >= abs(down)
            nodes[:, 0] += np.where(by_column, np.rint(across + down / 2), 0)
            nodes[:, 1] += np.where(by_column, 0, np.rint(down + across / 2))
        return np.asarray(nodes, np.int64)


SQUARE = Grid(triangular=False, width=0.21)
TRIANGULAR = Grid(triangular=True, width=0.21)


def freeman_codes(strokes: Sequence[Stroke], grid: Grid) -> NDArray[np.uint8]:
    """The codes of one or more strokes, with the gap symbol between them."""
    return np.concatenate([grid.codes(stroke) for stroke in strokes])[1:]
