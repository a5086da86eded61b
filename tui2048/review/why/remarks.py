"""Puts into words what a new tile does, and how two moves' boards differ.

Only features that usually go with a loss are named. On 3x3, a full board or fewer empty cells
do not, so they are left out.
"""

from collections.abc import Callable, Iterator, Sequence

from tui2048.game.rules import legal_moves
from tui2048.review.why.effects import (
    are_side_by_side,
    cornered_tile,
    dislodged_tile,
    is_boxed_in,
    merged_tiles,
    neighbours,
    pairs,
)
from tui2048.review.why.explanation import NewTile, Outlook
from tui2048.review.why.words import a_tile
from tui2048.solver.rules.board import Move, Position

_LARGE = 16
"""Where a smaller tile stands is not worth a remark."""


def shared_effect(afterstate: Position, tiles: Sequence[NewTile]) -> str | None:
    """The most telling thing that each of these tiles does, as a predicate."""
    first, *others = (list(_effects(afterstate, tile)) for tile in tiles)
    return next((effect for effect in first if all(effect in more for more in others)), None)


def _effects(afterstate: Position, tile: NewTile) -> Iterator[str]:
    position, cell, largest = tile.position, tile.spawn.cell, max(afterstate.tiles)
    moves = legal_moves(position)
    is_large = largest >= _LARGE
    if is_large and moves and all(dislodged_tile(position, move) for move in moves):
        yield f"forces the {largest} out of its corner"
    if split := pairs(afterstate) - pairs(position):
        yield f"comes between the {max(split)}s"
    if is_large and not cornered_tile(afterstate) and _is_corner_beside(position, cell, largest):
        yield f"takes the corner beside the {largest}"
    if is_boxed_in(position, cell):
        yield "is boxed in by larger tiles"
    if is_large and tile.reply and dislodged_tile(position, tile.reply):
        yield f"makes it best to take the {largest} out of its corner"
    if len(moves) == 1:
        yield f"leaves {moves[0]} as the only move"
    if is_large and largest in neighbours(position, cell):
        yield f"lands beside the {largest}"
    if not pairs(position):
        yield "leaves nothing to merge"


def _is_corner_beside(position: Position, cell: int, tile: int) -> bool:
    around = neighbours(position, cell)
    return len(around) == 2 and tile in around


def difference(position: Position, best: Outlook, other: Outlook) -> str | None:
    """The most telling way in which the best move's board is the better, as a clause."""
    return next(filter(None, (find(position, best, other) for find in _DIFFERENCES)), None)


def _corner(position: Position, best: Outlook, other: Outlook) -> str | None:
    largest = max(position.tiles)
    if largest < _LARGE or cornered_tile(best.afterstate) != largest:
        return None
    if dislodged_tile(position, other.move):
        return f"{other.move} takes the {largest} out of its corner"
    if max(other.afterstate.tiles) == largest and not cornered_tile(other.afterstate):
        return f"{best.move} puts the {largest} in a corner"
    return None


def _merge(position: Position, best: Outlook, other: Outlook) -> str | None:
    tile = max(merged_tiles(position, best.move), default=0)
    if tile < 8 or tile in merged_tiles(position, other.move) | pairs(other.afterstate):
        return None
    return f"{best.move} merges the {tile}s, which {other.move} leaves apart"


def _pair(position: Position, best: Outlook, other: Outlook) -> str | None:
    tile = max(pairs(best.afterstate), default=0)
    if tile <= max(pairs(other.afterstate) | merged_tiles(position, other.move), default=2):
        return None
    return f"only {best.move} leaves two {tile}s ready to merge"


def _boxed(position: Position, best: Outlook, other: Outlook) -> str | None:
    spared, boxed = (
        [tile for cell, tile in enumerate(board.tiles) if is_boxed_in(board, cell)]
        for board in (best.afterstate, other.afterstate)
    )
    if spared or not boxed:
        return None
    return f"only {other.move} leaves {a_tile(min(boxed))} boxed in by larger tiles"


def _opening(position: Position, best: Outlook, other: Outlook) -> str | None:
    largest = max(position.tiles)
    is_shut, is_also_shut = (
        not are_side_by_side(outlook.afterstate, largest, 0) for outlook in (best, other)
    )
    if largest < _LARGE or max(best.afterstate.tiles) > largest or not is_shut or is_also_shut:
        return None
    return f"only {other.move} lets a new tile land beside the {largest}"


def _direction(position: Position, best: Outlook, other: Outlook) -> str | None:
    largest = max(position.tiles)
    if largest < _LARGE or position.tiles.count(largest) > 1:
        return None
    row, column = divmod(position.tiles.index(largest), position.width)
    is_at_wall = {
        (Move.LEFT, Move.RIGHT): column == 0,
        (Move.RIGHT, Move.LEFT): column == position.width - 1,
        (Move.UP, Move.DOWN): row == 0,
        (Move.DOWN, Move.UP): row == position.height - 1,
    }
    if not is_at_wall.get((best.move, other.move)):
        return None
    return f"{best.move} pushes the tiles to the {largest}'s side, and {other.move} away from it"


_DIFFERENCES: tuple[Callable[[Position, Outlook, Outlook], str | None], ...] = (
    _corner,
    _merge,
    _boxed,
    _opening,
    _pair,
    _direction,
)
