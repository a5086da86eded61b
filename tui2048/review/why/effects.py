"""What a player can see on a board: facts that need the rules alone."""

from itertools import pairwise

from tui2048.game.rules import place, slide, spawns_in
from tui2048.solver.rules.board import Move, Position

_FORCED_LOSS_MOVES = 5


def moves_left(position: Position) -> int | None:
    """The most moves that the game can last, with any play and any luck. None if over five."""
    longest = _longest_game(position, _FORCED_LOSS_MOVES + 1)
    return longest if longest <= _FORCED_LOSS_MOVES else None


def _longest_game(position: Position, limit: int) -> int:
    """The most moves that the game can last, counting no further than `limit`."""
    # A move fills at most one cell, and a full board may still have a merge.
    if position.tiles.count(0) >= limit:
        return limit
    longest = 0
    for slid in filter(None, (slide(position, move) for move in Move)):
        for spawn in spawns_in(slid.afterstate):
            longest = max(longest, 1 + _longest_game(place(slid.afterstate, spawn), limit - 1))
            if longest == limit:
                return limit
    return longest


def cornered_tile(position: Position) -> int | None:
    """The largest tile, if one of its size is in a corner."""
    tiles, width = position.tiles, position.width
    corners = tiles[0], tiles[width - 1], tiles[-width], tiles[-1]
    return max(tiles) if max(tiles) in corners else None


def dislodged_tile(position: Position, move: Move) -> int | None:
    """The largest tile, if the move takes it out of its corner and puts it in no other."""
    slid, tile = slide(position, move), cornered_tile(position)
    if slid is None or max(slid.afterstate.tiles) != tile:
        return None
    return None if cornered_tile(slid.afterstate) else tile


def neighbours(position: Position, cell: int) -> list[int]:
    """The tiles beside a cell, with 0 for an empty one."""
    row, column = divmod(cell, position.width)
    places = (row - 1, column), (row, column - 1), (row, column + 1), (row + 1, column)
    return [
        position.rows[row][column]
        for row, column in places
        if 0 <= row < position.height and 0 <= column < position.width
    ]


def is_boxed_in(position: Position, cell: int) -> bool:
    """Whether every neighbour is at least four times the cell's tile."""
    return min(neighbours(position, cell)) >= 4 * position.tiles[cell] > 0


def pairs(position: Position) -> set[int]:
    """The tiles of which the next move can merge two."""
    lines = (filter(None, line) for line in (*position.rows, *position.transposed().rows))
    return {tile for line in lines for tile, following in pairwise(line) if tile == following}


def merged_tiles(position: Position, move: Move) -> set[int]:
    """The tiles of which the move merges two."""
    slid = slide(position, move)
    assert slid is not None
    return {
        position.tiles[start]
        for start, end in slid.paths
        if slid.afterstate.tiles[end] != position.tiles[start]
    }


def are_side_by_side(position: Position, one: int, other: int) -> bool:
    cells = (cell for cell, tile in enumerate(position.tiles) if tile == one)
    return any(other in neighbours(position, cell) for cell in cells)
