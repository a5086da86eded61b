"""How an optimal table shares its budget among the ages; see docs/sweep.md."""

import numpy as np

from tui2048.db.support.bits import Floats
from tui2048.solver.rules.board import Board

# The chance that a good game reaches an age, by that age as a share of the board's largest tile.
_REACH = {0.5: 1.0, 0.51: 0.5, 0.7: 0.35, 0.8: 0.1, 0.9: 0.02, 1.0: 0.005, 2.0: 0.0001}
_CROWDING = 1.1
"""Each further large tile that an age needs divides its share by this."""
_PAST_GOAL = 64
"""Past a goal's own sum, so many ages leave about a third of the games still short of it."""


def age_weights(board: Board, goal: int | None, last_age: int) -> Floats:
    """Each age's weight in sharing the budget, indexed by half the age. Weights have no unit."""
    ages = np.arange(0, last_age + 2, 2)
    reach = np.interp(ages / board.max_tile, list(_REACH), list(_REACH.values()))
    if goal:
        reach *= np.maximum(np.exp(-np.maximum(ages - goal, 0) / _PAST_GOAL), 1e-6)
    weights: Floats = reach**0.75 / _CROWDING ** np.bitwise_count(ages >> 5)
    return weights


def last_share(room: float, weights: Floats, needs: Floats) -> float:
    """The last age's part of the room. It is shared by weight, but none gets more than it needs."""
    is_met = needs == 0
    while not is_met[-1]:
        level = (room - needs[is_met].sum()) / weights[~is_met].sum()
        newly_met = ~is_met & (needs <= level * weights)
        if not newly_met.any():
            return float(level * weights[-1])
        is_met |= newly_met
    return float(needs[-1])
