"""How far a move is behind the best, as a list of moves shows it."""

from tui2048.review.certainty import is_unknown
from tui2048.solver.advice.advice import Advice
from tui2048.solver.rules.board import Move
from tui2048.text.values import format_loss


def format_lag(advice: Advice, move: Move, goal: int | None) -> str:
    if move in advice.best_moves:
        return "best" if move in advice.hinted_moves else "ties"
    if is_unknown(advice, move):
        return "unknown"
    return format_loss(advice.regret_of(move), goal)
