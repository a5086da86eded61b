"""How good a move is, from best to blunder."""

from collections.abc import Container
from enum import StrEnum

from tui2048.review.certainty import allowance
from tui2048.solver.advice.advice import Advice
from tui2048.solver.rules.board import Move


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
    """Never BEST, which takes a tie."""
    for candidate, min_share in _MIN_SHARE.items():
        if share >= min_share:
            return candidate
    return Grade.BLUNDER


def worst_mistake(grades: Container[Grade | None]) -> Grade | None:
    return next((grade for grade in reversed(MISTAKE_MARKS) if grade in grades), None)
