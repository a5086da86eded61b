"""The one place that decides whether values are sure enough to judge a move by."""

from tui2048.solver.advice.advice import Advice
from tui2048.solver.rules.board import Move
from tui2048.solver.tables.source import Source

_BOUND_MARGIN = 0.08
"""Bounds alone have no measured margin. A gap under this share of the best is too often no loss."""


def margin_of(advice: Advice, move: Move) -> float:
    """How far the move's regret may be off."""
    if advice.margins or advice.regret_of(move).source is Source.EXACT:
        return advice.regret_margin(move)
    return _BOUND_MARGIN * advice.value


def sure_regret(advice: Advice, move: Move) -> float:
    """What the move very likely loses at least. 0 if it may be as good as any."""
    if move in advice.best_moves:
        return 0.0
    return max(advice.regret_of(move).number - margin_of(advice, move), 0.0)
