"""What a tile or a move does to the board, by the rules alone."""

from tui2048.game.rules import legal_moves, place, slide
from tui2048.review.why.new_tiles import spawns_in
from tui2048.solver.rules.board import Move, Position

_DOOM_MOVES = 5


def moves_left(position: Position) -> int | None:
    """The most moves that the game can last, with any play and any luck. None if over five."""
    longest = _longest_game(position, _DOOM_MOVES + 1)
    return longest if longest <= _DOOM_MOVES else None


def _longest_game(position: Position, limit: int) -> int:
    """Counts no further than `limit`."""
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


def only_move(position: Position) -> Move | None:
    moves = legal_moves(position)
    return moves[0] if len(moves) == 1 else None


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
