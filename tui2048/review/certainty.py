"""The one place that decides whether values are sure enough to judge a move by."""

from tui2048.solver.advice.advice import Advice
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Board, Move
from tui2048.solver.tables.source import Source

BOUND_ALLOWANCE = 0.08
"""Bounds alone have no measured margin. A gap under this share of the best is too often no loss."""


def least_regret(advice: Advice, move: Move) -> Value | None:
    """What the move is proven to lose at least, if nothing else is known of it.

    That is so where a table of the best afterstates holds another move but not this one, and there
    is no estimator, as for a goal.
    """
    least = advice.least_regrets.get(move, 0.0)
    if least > advice.precision and _is_unvalued(advice, move):
        return Value(least, Source.BOUND)
    return None


def is_unknown(advice: Advice, move: Move) -> bool:
    """Whether nothing is known of what the move loses."""
    return _is_unvalued(advice, move) and not least_regret(advice, move)


def known_regret(advice: Advice, move: Move) -> Value:
    """The move's regret as far as it is known: exact, an estimate, or a lower bound."""
    return least_regret(advice, move) or advice.regret_of(move)


def sure_regret(advice: Advice, move: Move) -> float:
    """What the move very likely loses at least. 0 if it may be as good as any."""
    if move in advice.best_moves or is_unknown(advice, move):
        return 0.0
    if least := least_regret(advice, move):
        return least.number
    likely = advice.regret_of(move).number - _allowance(advice, move)
    return max(likely, advice.least_regrets.get(move, 0.0), 0.0)


def is_proof_worth_telling(advice: Advice, board: Board) -> bool:
    """Whether the hint is the proven best move, where a player could not take that for granted."""
    has_doubts = any(source is not Source.EXACT for source in advice.sources.values())
    return advice.is_proven and advice.best is not None and (has_doubts or not board.is_small)


def _is_unvalued(advice: Advice, move: Move) -> bool:
    """Whether the move leaves its table, or its value is only "at least 0"."""
    is_unvalued = move in advice.leaving_moves or advice.value_of(move) == Value(0.0, Source.BOUND)
    return is_unvalued and move not in advice.best_moves


def _allowance(advice: Advice, move: Move) -> float:
    """How much of the move's regret is not held against it: its margin, where it has one."""
    if advice.margins or advice.regret_of(move).source is Source.EXACT:
        return advice.regret_margin(move)
    return BOUND_ALLOWANCE * advice.value
