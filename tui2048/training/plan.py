"""What a player has chosen to train, and the phases that there are to choose from."""

from dataclasses import dataclass
from enum import StrEnum

from tui2048.review.verdict.losses import first_phase
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.goals import largest_tile_short_of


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


def phases_to_train(board: Board, goal: int | None) -> list[int]:
    """The phases, the earliest first. A goal such as 1024+512 on 3x3 adds one more."""
    last = 2 * largest_tile_short_of(goal) if goal else board.max_tile
    phases = [first_phase(board)]
    while phases[-1] < last:
        phases.append(2 * phases[-1])
    return phases


def nearest_phase(board: Board, goal: int | None, tile: int | None) -> int | None:
    """The phase to train for this tile, since a game can go on beyond the last."""
    return tile and min(tile, phases_to_train(board, goal)[-1])


def usual_phase(board: Board, goal: int | None) -> int:
    """The last phase that good play often gets through."""
    return min(phases_to_train(board, goal)[-1], board.max_tile // 2)
