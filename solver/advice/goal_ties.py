"""Where a goal is certain or hopeless, moves tie. Points then choose among them."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from tui2048.db.support.bits import Floats
from tui2048.solver.advice.advice import Advice
from tui2048.solver.rules.board import Move

_SETTLED_CHANCES = (0.0, 1.0)


def settled_moves(advice: Advice) -> list[Move]:
    """The best moves, if there are several and their chance is 0 or 1."""
    tied = [move for move, chance in advice.values.items() if chance == advice.value]
    return tied if len(tied) > 1 and advice.value in _SETTLED_CHANCES else []


def settled_moves_of(chances: Floats) -> NDArray[np.bool_]:
    """`settled_moves` for rows of four chances, as flags."""
    highest = chances.max(axis=1, keepdims=True)
    tied: NDArray[np.bool_] = (chances == highest) & np.isin(highest, _SETTLED_CHANCES)
    tied[tied.sum(axis=1) < 2] = False
    return tied


def chosen_by_points(advice: Advice, points: Advice) -> Advice:
    """The values stay, so the moves still tie and none of them has any regret."""
    tied = settled_moves(advice)
    if points.best in tied:
        best = points.best
    elif points.values:
        best = max(tied, key=points.values.__getitem__)
    else:
        return advice
    return replace(advice, best=best, is_chosen_by_points=True)
