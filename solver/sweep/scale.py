"""How the sweep holds a value: in fixed point, and with the tile score added.

The tile score is what building the tiles from 2s scores. A merge scores just what it adds to the
tile score, so a move needs no reward. Only a spawned 4 adds to it without scoring.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Bytes, Words
from tui2048.db.support.jit import inline
from tui2048.db.support.vectors import Ints
from tui2048.solver.rules.board import Board, exponent_of
from tui2048.solver.rules.goals import goal_tiles
from tui2048.solver.rules.moves import ROW, has_made
from tui2048.solver.rules.patterns import LARGE
from tui2048.solver.sweep.patterns import large_cells

_TILE_SCORES = np.maximum(np.arange(16) - 1, 0) << np.arange(16)


class Scale(NamedTuple):
    unit: int
    """The fixed-point size of one point, or of a certain goal."""
    zero: int
    """Where the range starts. It is below 0, so that the values fill an int32."""
    four_cost: int
    row_floors: Words
    """What each row of a pattern adds to the points of a game that is over."""
    goal: int
    """The goal, or 0 when playing for points."""


def scale_for(board: Board, goal: int | None) -> Scale:
    if goal:
        return Scale(1 << 30, 0, 0, np.zeros(0, np.int64), goal)
    exponents = np.arange(ROW + 1)[:, None] >> 4 * np.arange(4) & 15
    # No value is above the fullest board's tile score. The rest of the range is for rounding.
    most_score = int(_TILE_SCORES[2 : board.cells + 2].sum())
    unit = 1 << 32 - most_score.bit_length()
    row_floors = unit * _TILE_SCORES[np.where(exponents < LARGE, exponents, 0)].sum(axis=1)
    zero = -most_score // 2 * unit
    return Scale(unit, zero, unit * int(_TILE_SCORES[2]), row_floors, 0)


def lane_floors(scale: Scale, exponents: Bytes) -> Ints:
    """For each row of large tiles, its value in a game that is over."""
    floors = _is_won(scale.goal, exponents) if scale.goal else _TILE_SCORES[exponents].sum(axis=1)
    return np.full(len(exponents), scale.zero + scale.unit * floors, np.int32)


def _is_won(goal: int, exponents: Bytes) -> NDArray[np.bool_]:
    """Whether each lane has made the goal, whatever the small tiles. It works as `has_made`."""
    is_won = np.ones(len(exponents), np.bool_)
    for count, tile in reversed(list(enumerate(goal_tiles(goal), 1))):
        least = exponent_of(tile) + ~is_won
        is_won = (exponents >= least[:, None]).sum(axis=1) >= count
    return is_won


def pattern_goal(scale: Scale, exponents: Bytes) -> int:
    """What the small tiles must make, for a position in one block's lanes to have made the goal.

    They matter only where the large tiles are just the goal's. Those are all different, so if one
    lane of a block has them, all do. Elsewhere this is a goal that small tiles cannot make.
    """
    small = scale.goal % (1 << LARGE)
    large = [exponent_of(tile) for tile in goal_tiles(scale.goal - small)]
    if small and sorted(exponents[:1].ravel().tolist(), reverse=True) == large:
        return small
    return scale.goal and 1 << LARGE


@inline
def pattern_floor(scale: Scale, goal: int, pattern: int) -> int:
    """What a pattern adds to its lane's floor. `goal` is the `pattern_goal`."""
    if goal:
        return scale.unit if has_made(pattern & ~large_cells(pattern), goal) else 0
    floors = scale.row_floors
    total: int = floors[pattern & ROW] + floors[pattern >> 16 & ROW] + floors[pattern >> 32 & ROW]
    return total


@inline
def to_value(scale: Scale, held: int, afterstate: int) -> float:
    """Convert a held value to the points still to come, or the goal's chance.

    Rounding cannot take it out of range.
    """
    value = (held - scale.zero) / scale.unit
    if scale.goal:
        return min(value, 1.0)
    for shift in range(0, 48, 4):
        value -= _TILE_SCORES[afterstate >> shift & 15]
    return max(value, 0.0)
