"""How good a move is, from best to blunder, and how far it is behind the best."""

from collections.abc import Container
from enum import StrEnum

from tui2048.review.certainty import allowance, is_unknown
from tui2048.solver.advice.advice import Advice
from tui2048.solver.rules.board import Move
from tui2048.text.values import format_loss


class Grade(StrEnum):
    BEST = "best"
    GOOD = "good"
    INACCURACY = "inaccuracy"
    MISTAKE = "mistake"
    BLUNDER = "blunder"


MISTAKE_MARKS = {Grade.INACCURACY: "·", Grade.MISTAKE: "?", Grade.BLUNDER: "‼"}
"""The symbol of each grade that counts as a mistake, the mildest first."""

_MIN_SHARE = {Grade.GOOD: 0.999, Grade.INACCURACY: 0.99, Grade.MISTAKE: 0.9}


def grade(advice: Advice, played: Move) -> Grade:
    """Grade by the played move's value as a share of the best.

    An estimate has the benefit of its margin, so a move is a mistake only if it very likely is.
    """
    if played in advice.best_moves:
        return Grade.BEST
    return grade_of_share((advice.values[played] + allowance(advice, played)) / advice.value)


def grade_of_share(share: float) -> Grade:
    """The grade for keeping this share of the best value. It is never BEST, which takes a tie."""
    for candidate, min_share in _MIN_SHARE.items():
        if share >= min_share:
            return candidate
    return Grade.BLUNDER


def worst_mistake(grades: Container[Grade | None]) -> Grade | None:
    return next((grade for grade in reversed(MISTAKE_MARKS) if grade in grades), None)


def format_lag(advice: Advice, move: Move, goal: int | None) -> str:
    """How far a move is behind the best, as a list of moves shows it."""
    if move in advice.best_moves:
        return "best" if move in advice.hinted_moves else "ties"
    if is_unknown(advice, move):
        return "unknown"
    return format_loss(advice.regret_of(move), goal)
