"""How good a move is, from best to blunder, and how far it is behind the best."""

from collections.abc import Container
from enum import StrEnum

from tui2048.review.certainty import is_unknown, least_regret, sure_regret
from tui2048.solver.advice.advice import Advice
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Move
from tui2048.solver.tables.source import Source
from tui2048.text.values import AT_MOST, format_at_most, format_loss, format_regret, format_value


class Grade(StrEnum):
    BEST = "best"
    GOOD = "good"
    INACCURACY = "inaccuracy"
    MISTAKE = "mistake"
    BLUNDER = "blunder"


MISTAKE_MARKS = {Grade.INACCURACY: "·", Grade.MISTAKE: "?", Grade.BLUNDER: "‼"}
"""The symbol of each grade that counts as a mistake, the mildest first."""

_MIN_SHARE = {Grade.GOOD: 0.999, Grade.INACCURACY: 0.99, Grade.MISTAKE: 0.9}
LEAST_MISTAKE = 1 - _MIN_SHARE[Grade.GOOD]
"""A move that gives up more than this share of the best value is an inaccuracy or worse."""


def grade(advice: Advice, played: Move) -> Grade:
    """Grade by the played move's value as a share of the best.

    An estimate has the benefit of its margin, so a move is a mistake only if it very likely is.
    A move that is only known to lose at least so much is graded by that.
    """
    if played in advice.best_moves:
        return Grade.BEST
    return grade_of_share(1 - sure_regret(advice, played) / advice.value)


def grade_of_share(share: float) -> Grade:
    """The grade for keeping this share of the best value. It is never BEST, which takes a tie."""
    for candidate, min_share in _MIN_SHARE.items():
        if share >= min_share:
            return candidate
    return Grade.BLUNDER


def grade_name(earned: Grade, regret: Value, room: int | None = None) -> str:
    """A grade that rests on a least regret may flatter the move, and says so.

    Where "good or worse" would take more than `room` columns, it is "≤good".
    """
    if regret.source is not Source.BOUND or earned is Grade.BLUNDER:
        return earned.value
    in_full = f"{earned} or worse"
    return in_full if room is None or len(in_full) <= room else AT_MOST + earned


def worst_mistake(grades: Container[Grade | None]) -> Grade | None:
    return next((grade for grade in reversed(MISTAKE_MARKS) if grade in grades), None)


def format_lag(advice: Advice, move: Move, goal: int | None) -> str:
    """How far a move is behind the best, as a list of moves shows it."""
    if move in advice.best_moves:
        return "best" if move in advice.hinted_moves else "ties"
    if is_unknown(advice, move):
        return "unknown"
    if least := least_regret(advice, move):
        return f"loses {format_regret(least, goal)}"
    return format_loss(advice.regret_of(move), goal)


def format_move_value(advice: Advice, move: Move, goal: int | None) -> str:
    """A move's value or, where only its least regret is known, the most that it can be."""
    if least := least_regret(advice, move):
        return format_at_most(Value.exact(max(advice.value - least.number, 0.0)), goal)
    return format_value(advice.value_of(move), goal)
