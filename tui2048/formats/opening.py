"""What every replay format has in common: a grid, and the tiles that it starts with."""

from collections.abc import Iterable

from tui2048.db.support.errors import InputError
from tui2048.game.rules import Spawn, place
from tui2048.solver.rules.board import Move, Position

CLOCKWISE = (Move.UP, Move.RIGHT, Move.DOWN, Move.LEFT)
OFF_BOARD = -1


def spawn_at(row: int, column: int, columns: int, tile: int) -> Spawn:
    """A spawn by row and column. A column past the edge is off the board, not in the next row."""
    return Spawn(row * columns + column if column < columns else OFF_BOARD, tile)


def opening(rows: int, columns: int, spawns: Iterable[Spawn]) -> Position:
    """The first position, on a grid of any size: the caller checks that we have such a board."""
    if not (2 <= rows <= 15 and 2 <= columns <= 15):
        raise InputError(f"the header says {rows}x{columns}, which is not a 2048 board")
    position = Position((0,) * (rows * columns), columns)
    for spawn in spawns:
        if not 0 <= spawn.cell < rows * columns:
            raise InputError("before move 1: a starting tile is off the board")
        if position.tiles[spawn.cell]:
            raise InputError("before move 1: two starting tiles are on one cell")
        if spawn.tile not in (2, 4):
            raise InputError(f"before move 1: a starting tile is a 2 or a 4, not {spawn.tile}")
        position = place(position, spawn)
    return position
