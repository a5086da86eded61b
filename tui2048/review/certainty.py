"""The one place that decides whether values are sure enough to judge a move by."""

from tui2048.solver.advice.advice import Advice
from tui2048.solver.rules.board import Move
from tui2048.solver.tables.source import Source

_ESTIMATE_MARGIN = 0.08
"""An estimated regret under this share of the best value is too often no loss at all."""


def sure_regret(advice: Advice, move: Move) -> float:
    """What the move very likely loses at least. 0 if it may be as good as any."""
    if move in advice.best_moves:
        return 0.0
    regret = advice.regret_of(move)
    margin = 0.0 if regret.source is Source.EXACT else _ESTIMATE_MARGIN * advice.value
    return max(regret.number - margin, 0.0)
