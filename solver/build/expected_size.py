"""How many afterstates each age of a table is likely to have. No numba here."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tui2048.solver.rules.goals import largest_tile_short_of
from tui2048.solver.tables.spec import TableSpec

# Of the positions with an empty cell, the share that are afterstates; on 4x3 it falls with age.
_SMALL_REACHABLE_SHARE = 0.26
_LARGE_REACHABLE_SHARE = {0: 0.18, 2000: 0.168, 8000: 0.125, 16380: 0.115}
# How a corridor is spread over the game, by age as a share of the largest.
_CORRIDOR_SPREAD = {0: 1, 0.25: 1, 0.28: 0.5, 0.5: 0.3, 0.54: 0.06, 1: 0.02}
_CORRIDOR_OTHER_BITS = 17  # An afterstate's key and its states' moves.


def expected_afterstates(spec: TableSpec) -> NDArray[np.float64]:
    """How many afterstates the table is likely to have, by half the age."""
    by_age = positions_by_age(spec, empty_cells=1) / spec.board.symmetries
    ages = 2 * np.arange(len(by_age))
    if spec.board.is_small:
        by_age *= _SMALL_REACHABLE_SHARE
    else:
        by_age *= _interpolate(_LARGE_REACHABLE_SHARE, ages)
    if not spec.budget:
        return by_age
    spread = _interpolate(_CORRIDOR_SPREAD, ages / spec.board.max_age) * (by_age > 0)
    afterstates = 8 * spec.budget / (_CORRIDOR_OTHER_BITS + value_bits(spec))
    return np.asarray(np.minimum(by_age, afterstates * spread / spread.sum()))


def value_bits(spec: TableSpec) -> int:
    return spec.fraction_bits + (0 if spec.goal else spec.board.cells + 2)


def _interpolate(curve: Mapping[Any, float], places: NDArray[Any]) -> NDArray[np.float64]:
    return np.asarray(np.interp(places, list(curve), list(curve.values())))


def positions_by_age(spec: TableSpec, empty_cells: int) -> NDArray[np.float64]:
    """Count the positions that merging could make with at least `empty_cells` empty cells.

    The counts are indexed by half the age.
    """
    board = spec.board
    ages = spec.last_age // 2 + 1
    ways = np.zeros((board.cells + 1, ages))  # By cells filled, and half their sum.
    ways[0, 0] = 1
    tile = largest_tile_short_of(spec.goal) if spec.goal else board.max_tile
    while tile > 1:
        for filled in range(board.cells - 1, -1, -1):
            for copies in range(1, min(board.cells - filled, (ages - 1) // (tile // 2)) + 1):
                shift = copies * tile // 2
                places = math.comb(board.cells - filled, copies)
                ways[filled + copies, shift:] += places * ways[filled, :-shift]
        if spec.start:  # Tiles never split, so those of this size and up never sum to less.
            ways[:, : sum(held for held in spec.start.tiles if held >= tile) // 2] = 0
        tile //= 2
    return np.asarray(ways[: board.cells + 1 - empty_cells].sum(axis=0))
