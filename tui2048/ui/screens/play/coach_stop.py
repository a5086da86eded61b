"""A mistake that the coach holds back, so that the player can think again."""

import time
from dataclasses import dataclass

from tui2048.review.grades import Grade, grade
from tui2048.solver.advice.advice import Advice
from tui2048.solver.advice.value import Value
from tui2048.solver.rules.board import Move

REACTION_SECONDS = 0.4


@dataclass(frozen=True, slots=True)
class CoachStop:
    move: Move
    grade: Grade
    regret: Value
    began: float
    """By the monotonic clock."""

    @staticmethod
    def at(advice: Advice | None, move: Move) -> "CoachStop | None":
        """None unless the move is known to be a mistake or a blunder."""
        if advice is None or move not in advice.values:
            return None
        found = grade(advice, move)
        if found not in (Grade.MISTAKE, Grade.BLUNDER):
            return None
        return CoachStop(move, found, advice.regret_of(move), time.monotonic())

    @property
    def is_unseen(self) -> bool:
        """A move made this soon was meant for the board after the one that is held back."""
        return time.monotonic() - self.began < REACTION_SECONDS
