"""What a player has chosen to train."""

from dataclasses import dataclass
from enum import StrEnum

from tui2048.solver.rules.board import Board


class Difficulty(StrEnum):
    ADAPTIVE = "adaptive"
    EASY = "easy"
    MEDIUM = "medium"
    HARD = "hard"

    def target(self, rating: float) -> float:
        """The puzzle rating to look for. A player solves two in three of those 100 below them."""
        fixed = {Difficulty.EASY: 1200, Difficulty.MEDIUM: 1500, Difficulty.HARD: 1800}
        return fixed.get(self, rating - 100)


@dataclass(frozen=True, slots=True)
class Plan:
    board: Board
    goal: int | None = None
    phase: int | None = None
    """The tile being built, or None for any."""
    difficulty: Difficulty = Difficulty.ADAPTIVE
    worst_tiles: bool = False
    """Whether a play-out gets the worst new tile each time, and not a random one."""
