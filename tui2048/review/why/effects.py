"""What a new tile does, by the rules alone: how soon the game must end, and what it spoils."""

from collections.abc import Iterator, Sequence

from tui2048.game.rules import legal_moves, place, slide, spawns_in
from tui2048.review.facts.shape import LARGE, Played, Shape
from tui2048.review.why.explanation import NewTile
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


def shared_effect(afterstate: Position, tiles: Sequence[NewTile]) -> str | None:
    """The most telling thing that each of these tiles does, as a predicate."""
    first, *others = (list(_effects(Shape(afterstate), tile)) for tile in tiles)
    return next((effect for effect in first if all(effect in more for more in others)), None)


def _effects(before: Shape, tile: NewTile) -> Iterator[str]:
    board, moves = Shape(tile.position), legal_moves(tile.position)
    largest, around = before.largest, board.around[tile.spawn.cell]
    is_beside_largest = largest >= LARGE and largest in around
    dislodging = [move for move in moves if _dislodges(board, move)]
    if dislodging and len(dislodging) == len(moves):
        yield f"forces the {largest} out of its corner"
    if split := set(before.pairs) - set(board.pairs):
        yield f"comes between the {max(split)}s"
    if is_beside_largest and not before.is_cornered and len(around) == 2:
        yield f"takes the corner beside the {largest}"
    if min(around) >= 4 * tile.spawn.tile:
        yield "is trapped among larger tiles"
    if tile.reply in dislodging:
        yield f"makes it best to take the {largest} out of its corner"
    if len(moves) == 1:
        yield f"leaves {moves[0]} as the only move"
    if is_beside_largest:
        yield f"lands beside the {largest}"
    if not board.pairs:
        yield "leaves nothing to merge"


def _dislodges(board: Shape, move: Move) -> bool:
    """Whether the move takes a large largest tile out of its corner, and puts it in no other."""
    after = Played(board, move)
    return LARGE <= board.largest == after.largest and board.is_cornered and not after.is_cornered
