"""Moves, counts, shares and durations as text."""

from collections.abc import Sequence

from tui2048.solver.rules.board import Board, Move
from tui2048.solver.rules.goals import goal_name
from tui2048.text.values import NO_VALUE

Rows = list[tuple[str, ...]]
"""The cells of a table, with its headings first."""

ARROWS = {Move.LEFT: "←", Move.RIGHT: "→", Move.UP: "↑", Move.DOWN: "↓"}


def format_move(move: Move | None) -> str:
    """None is a move that a game's record does not tell."""
    return f"{ARROWS[move]} {move}" if move else "? unknown"


def format_guessed_moves(count: int) -> str:
    """What to say of an export, if some of its moves are unknown."""
    moves = format_count(count, "unknown move")
    return f"The export holds a guess for {moves}, which a 2048verse replay cannot mark."


def format_board_and_goal(board: Board, goal: int | None) -> str:
    return f"{board} goal {goal_name(goal)}" if goal else str(board)


def format_title_facts(board: Board, goal: int | None) -> str:
    """The board and any goal, as they begin the facts in a screen's title."""
    return f"{board} · goal {goal_name(goal)}" if goal else str(board)


def format_count(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def format_left_out(problems: Sequence[Exception]) -> str:
    """A warning that names the first problem, and counts the rest."""
    others = f" (and {len(problems) - 1} more)" if len(problems) > 1 else ""
    return f"Left out {problems[0]}{others}"


def format_share(share: float | None) -> str:
    return NO_VALUE if share is None else f"{share:.1%}"


def format_clock(milliseconds: int) -> str:
    minutes, seconds = divmod(milliseconds // 1000, 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}"


def format_duration(seconds: float) -> str:
    for unit, scale in (("days", 86400), ("h", 3600)):
        if seconds >= 2 * scale:
            return f"{seconds / scale:.1f} {unit}"
    return f"{seconds / 60:.0f} min" if seconds >= 120 else f"{seconds:.0f} s"
