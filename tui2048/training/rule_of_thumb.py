"""How moves look to a player without a table: keep room, and keep the tiles in order."""

import functools
import math
from itertools import pairwise

from tui2048.game.rules import Spawn, place, slide
from tui2048.solver.rules.board import Move, Position, exponent_of
from tui2048.solver.rules.starts import SPAWN_CHANCES

# In units of one empty cell, which counts once for its row and once for its column.
_EMPTY = 0.5
_PAIR = 0.6
_STEP = -0.1
_DISORDER = -0.35
_GAME_OVER = -15.0


def appeals(position: Position, moves_ahead: int) -> dict[Move, float]:
    """For each legal move, the tidiness to expect after this many further moves."""
    return {
        move: _outlook(slid.afterstate, moves_ahead)
        for move in Move
        if (slid := slide(position, move))
    }


def _outlook(afterstate: Position, moves_ahead: int) -> float:
    if not moves_ahead:
        tiles, width = afterstate.tiles, afterstate.width
        columns = (tiles[column::width] for column in range(width))
        return math.fsum(map(_tidiness, (*afterstate.rows, *columns)))
    empty = [cell for cell, tile in enumerate(afterstate.tiles) if not tile]
    outlook = 0.0
    for cell in empty:
        for tile, chance in SPAWN_CHANCES.items():
            replies = appeals(place(afterstate, Spawn(cell, tile)), moves_ahead - 1)
            outlook += chance * max(replies.values(), default=_GAME_OVER)
    return outlook / len(empty)


@functools.cache
def _tidiness(line: tuple[int, ...]) -> float:
    """Room, pairs to merge, small steps between neighbours, and the largest tile at one end."""
    exponents = list(map(exponent_of, line))
    steps = [b - a for a, b in pairwise(filter(None, exponents))]
    slopes = [b - a for a, b in pairwise(exponents)]
    disorder = min(sum(max(sign * slope, 0) for slope in slopes) for sign in (1, -1))
    return (
        _EMPTY * line.count(0)
        + _PAIR * steps.count(0)
        + _STEP * sum(map(abs, steps))
        + _DISORDER * disorder
    )
