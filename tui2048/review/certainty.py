"""The one place that decides whether values are sure enough to judge a move by."""

from tui2048.solver.advice.advice import Advice
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Move
from tui2048.solver.tables.source import Source

BOUND_ALLOWANCE = 0.08
"""Bounds alone have no measured margin. A gap under this share of the best is too often no loss."""


def is_unknown(advice: Advice, move: Move) -> bool:
    """Whether the move leaves a corridor, or its value is only "at least 0"."""
    is_unvalued = move in advice.leaving_moves or advice.value_of(move) == Value(0.0, Source.BOUND)
    return is_unvalued and move not in advice.best_moves


def allowance(advice: Advice, move: Move) -> float:
    """How much of the move's regret is not held against it: its margin, where it has one."""
    if is_unknown(advice, move):
        return advice.value
    if advice.margins or advice.regret_of(move).source is Source.EXACT:
        return advice.regret_margin(move)
    return BOUND_ALLOWANCE * advice.value


def sure_regret(advice: Advice, move: Move) -> float:
    """What the move very likely loses at least. 0 if it may be as good as any."""
    if move in advice.best_moves:
        return 0.0
    return max(advice.regret_of(move).number - allowance(advice, move), 0.0)
