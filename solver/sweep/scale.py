"""How the sweep holds a value: in fixed point, and with the worth of the tiles added.

A tile's worth is the points that building it from 2s scores. A merge scores just what it adds to
the worth of the position, so a move needs no reward. Only a spawned 4 brings worth without points.
"""

from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Bytes, Words
from tui2048.db.support.jit import inline
from tui2048.db.support.vectors import Ints
from tui2048.solver.rules.board import Board, exponent_of
from tui2048.solver.rules.moves import ROW
from tui2048.solver.sweep.patterns import LARGE

_TILE_WORTHS = np.maximum(np.arange(16) - 1, 0) << np.arange(16)


class Scale(NamedTuple):
    unit: int
    """One point, or a certain goal."""
    zero: int
    """Where the range starts. It is below 0, so that the values fill an int32."""
    four_cost: int
    row_floors: Words
    """By a pattern's row: what it adds to the value of a game that is over."""
    highest_floor: int
    goal_exponent: int
    """0 for points."""


def scale_for(board: Board, goal: int | None) -> Scale:
    exponents = np.arange(ROW + 1)[:, None] >> 4 * np.arange(4) & 15
    if goal:
        unit, exponent = 1 << 30, exponent_of(goal)
        # A pattern shows a goal of up to 32. A larger one is seen in the merge that makes it.
        row_floors = np.where((exponents >= exponent).any(axis=1), unit, 0)
        return Scale(unit, 0, 0, row_floors, unit, exponent)
    # No value is above the worth of the fullest board. The rest of the range is for rounding.
    most_worth = int(_TILE_WORTHS[2 : board.cells + 2].sum())
    unit = 1 << 32 - most_worth.bit_length()
    row_floors = unit * _TILE_WORTHS[np.where(exponents < LARGE, exponents, 0)].sum(axis=1)
    zero = -most_worth // 2 * unit
    return Scale(unit, zero, unit * int(_TILE_WORTHS[2]), row_floors, most_worth * unit, 0)


def lane_floors(scale: Scale, exponents: Bytes) -> Ints:
    """For each row of large tiles, its value in a game that is over."""
    worths = 0 if scale.goal_exponent else _TILE_WORTHS[exponents].sum(axis=1)
    return np.full(len(exponents), scale.zero + scale.unit * worths, np.int32)


@inline
def pattern_floor(scale: Scale, pattern: int) -> int:
    """What a pattern adds to its lane's floor."""
    floors = scale.row_floors
    total: int = floors[pattern & ROW] + floors[pattern >> 16 & ROW] + floors[pattern >> 32 & ROW]
    return min(total, scale.highest_floor)


@inline
def to_value(scale: Scale, held: int, afterstate: int) -> float:
    """The points still to come, or the goal's chance. Rounding cannot take it out of range."""
    value = (held - scale.zero) / scale.unit
    if scale.goal_exponent:
        return min(value, 1.0)
    for shift in range(0, 48, 4):
        value -= _TILE_WORTHS[afterstate >> shift & 15]
    return max(value, 0.0)
