"""How the tiles stand after a move: what a player can see without any values."""

import functools
from itertools import pairwise
from typing import NamedTuple

from tui2048.game.rules import slide
from tui2048.solver.rules.board import Move, Position

LARGE = 16
"""Where a smaller tile stands is not worth a remark."""

Cells = tuple[int, ...]


class _Grid(NamedTuple):
    lines: tuple[Cells, ...]
    """The cells of each row, then of each column."""
    triples: tuple[Cells, ...]
    """Each three cells that follow one another in a line."""
    neighbours: tuple[Cells, ...]
    """The cells beside each cell. A corner has two."""


@functools.cache
def _grid(width: int, height: int) -> _Grid:
    cells = tuple(range(width * height))
    rows = (cells[start : start + width] for start in range(0, len(cells), width))
    lines = (*rows, *(cells[column::width] for column in range(width)))
    triples = tuple(line[at : at + 3] for line in lines for at in range(len(line) - 2))
    sides = [pair for line in lines for pair in pairwise(line)]
    neighbours = tuple(tuple(sum(side) - cell for side in sides if cell in side) for cell in cells)
    return _Grid(lines, triples, neighbours)


class Shape:
    """A position, with what the facts on the board are read from."""

    def __init__(self, position: Position) -> None:
        self.position = position
        self.tiles = tiles = position.tiles
        lines, self.triples, self.neighbours = _grid(position.width, position.height)
        self.around = [[tiles[cell] for cell in cells] for cells in self.neighbours]
        """The tiles beside each cell, with 0 for an empty one."""
        self.empty = self.cells_of(0)
        self.largest = max(tiles)
        self.anchor = min(self.cells_of(self.largest), key=self.distance_from_corner)
        """The cell of the largest tile; of several, the one nearest a corner."""
        self.pairs = [tile for line in lines for tile in _pairs_in(tiles, line)]
        """A tile for each two that the next move could merge."""

    def cells_of(self, tile: int) -> list[int]:
        return [cell for cell, held in enumerate(self.tiles) if held == tile]

    def distance_from_corner(self, cell: int) -> int:
        """0 for a corner, 1 for an edge and 2 for the middle."""
        return len(self.neighbours[cell]) - 2

    @property
    def is_cornered(self) -> bool:
        """Whether the largest tile is in a corner."""
        return not self.distance_from_corner(self.anchor)


def _pairs_in(tiles: Cells, line: Cells) -> list[int]:
    pairs, last = [], 0
    for cell in line:
        if tile := tiles[cell]:
            if tile == last:
                pairs.append(tile)
            last = 0 if tile == last else tile
    return pairs


class Played(Shape):
    """The afterstate of a legal move, and how the tiles came to be there."""

    def __init__(self, before: Shape, move: Move) -> None:
        slid = slide(before.position, move)
        assert slid is not None
        super().__init__(slid.afterstate)
        self.before, self.move = before, move
        self.merged = sorted(
            {end for start, end in slid.paths if self.tiles[end] != before.tiles[start]}
        )
        """The cells of the tiles that the move made."""
        self.shifted = [end for start, end in slid.paths if end != start and end not in self.merged]
        """The cells of the tiles that moved without merging."""
