"""A model of how hard a puzzle is. No person's answers went into it."""

import math

from tui2048.solver.rules.board import Move, Position
from tui2048.training.rule_of_thumb import appeals

# A least-squares fit to the log odds that the planners and samplers of benchmarks/puzzles.py miss.
_INTERCEPT = -0.5
_PER_LOG_LOSS = -0.2
_PER_LEAD = (-0.15, -0.45, -0.55)
"""By the number of moves looked ahead."""
_LEAD_SCALES = (1.0, 0.5, 0.5)

_MIDDLE_RATING = 1500
_RATING_SCALE = 300


def puzzle_rating(position: Position, best: Move, least_loss: float) -> int:
    """Harder the less the other moves lose, as a share, and the longer they look better."""
    hardness = _INTERCEPT + _PER_LOG_LOSS * math.log(least_loss)
    for moves_ahead, (weight, scale) in enumerate(zip(_PER_LEAD, _LEAD_SCALES, strict=True)):
        by_move = appeals(position, moves_ahead)
        lead = by_move.pop(best) - max(by_move.values())
        hardness += weight * math.tanh(lead / scale)
    return round(_MIDDLE_RATING + _RATING_SCALE * hardness)
