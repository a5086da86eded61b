"""What a sweep will cost, before its patterns are known. Estimates throughout."""

import functools
import math
from typing import NamedTuple

import numpy as np

from tui2048.db.support.bits import Floats
from tui2048.solver.rules.board import Board
from tui2048.solver.sweep.blocks import lane_counts
from tui2048.solver.sweep.numbering import WORD_RANKS, chosen_masks, family_sizes
from tui2048.solver.sweep.patterns import LARGE_WEIGHT

# By number of large tiles, fitted on 4x3; docs/performance.md#the-sweep has the machine.
_STATE_SHARES = (0.27, 0.32, 0.36, 0.40, 0.42, 0.42, 0.38, 0.32, 0.19, 0.07)  # Of all patterns.
_AFTERSTATE_SHARES = (0.09, 0.13, 0.16, 0.20, 0.24, 0.26, 0.26, 0.23, 0.15, 0.05)
_SECONDS_PER_LANE = tuple(1e-9 * each for each in (4, 4, 4, 4, 4, 4, 4.4, 5.6, 9.2, 16))
_SECONDS_PER_PATTERN = 140e-9
_SECONDS_PER_AGE = 0.001
_SECONDS_TO_FIND_A_PATTERN = 140e-9


class AgeCosts(NamedTuple):
    """The estimated cost of sweeping each age, indexed by half the age."""

    seconds: Floats
    """The time that each age takes on one core."""
    values: Floats


@functools.cache
def age_costs(board: Board, goal: int | None) -> AgeCosts:
    costs, sizes = AgeCosts(*np.zeros((2, board.max_age // 2 + 1))), family_sizes()
    for tiles, state_share in enumerate(_STATE_SHARES[: board.cells + 1]):
        # A block's half age is its weight and that of its large tiles, so these are convolutions.
        lanes, ages = np.zeros(len(costs.seconds)), slice(len(costs.seconds))
        lanes[::LARGE_WEIGHT] = lane_counts(board, goal, tiles)
        patterns = sizes[board.cells - tiles] * len(chosen_masks(board, tiles))
        per_state = _SECONDS_PER_PATTERN * (lanes > 0) + _SECONDS_PER_LANE[tiles] * lanes
        costs.seconds[:] += state_share * np.convolve(per_state, patterns)[ages]
        costs.values[:] += _AFTERSTATE_SHARES[tiles] * np.convolve(lanes, patterns)[ages]
    costs.seconds[costs.seconds > 0] += _SECONDS_PER_AGE
    return costs


def pattern_costs(board: Board) -> tuple[float, int]:
    """The seconds of one core that finding a board's patterns takes, and their bytes on disk."""
    by_tiles = [
        len(chosen_masks(board, tiles)) * int(family_sizes()[board.cells - tiles].sum())
        for tiles in range(min(len(_STATE_SHARES), board.cells))
    ]
    states = math.fsum(count * share for count, share in zip(by_tiles, _STATE_SHARES, strict=False))
    return states * _SECONDS_TO_FIND_A_PATTERN, 2 * 4 * sum(by_tiles) // WORD_RANKS
