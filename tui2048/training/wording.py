"""The words that the training screens share."""

from tui2048.solver.rules.board import Board
from tui2048.solver.rules.goals import goal_name
from tui2048.training.rating import Rating

_SECONDS_PER_DAY = 86_400


def board_name(board: Board, goal: int | None) -> str:
    return f"{board} · goal {goal_name(goal)}" if goal else str(board)


def format_rating(rating: Rating) -> str:
    """A provisional one has a question mark, as in chess."""
    return f"{rating.points:.0f}?" if rating.is_provisional else f"{rating.points:.0f}"


def when_due(due: int, now: int) -> str:
    days = round((due - now) / _SECONDS_PER_DAY)
    if days < 1:
        return "today"
    return "tomorrow" if days == 1 else f"in {days} days"
