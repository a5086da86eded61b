"""A model of how hard a puzzle is. No person's answers went into it."""

import math
from enum import StrEnum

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


class Level(StrEnum):
    """The difficulty that a player asks for."""

    YOURS = "your level"
    EASY = "easy"
    MEDIUM = "medium"
    HARD = "hard"

    def target(self, rating: float) -> float:
        """A player solves about two in three of the puzzles rated 100 below them."""
        return {Level.EASY: 1200, Level.MEDIUM: 1500, Level.HARD: 1800}.get(self, rating - 100)


def puzzle_rating(position: Position, best: Move, least_loss: float) -> int:
    """Harder the less the other moves lose, as a share, and the longer they look better."""
    hardness = _INTERCEPT + _PER_LOG_LOSS * math.log(least_loss)
    for moves_ahead, (weight, scale) in enumerate(zip(_PER_LEAD, _LEAD_SCALES, strict=True)):
        by_move = appeals(position, moves_ahead)
        lead = by_move.pop(best) - max(by_move.values())
        hardness += weight * math.tanh(lead / scale)
    return round(_MIDDLE_RATING + _RATING_SCALE * hardness)
