"""Resolves a command's board, goal and table, and opens an advisor for them."""

from tui2048.cli.long_run import run_with_progress
from tui2048.db.support.errors import InputError
from tui2048.solver.advice.advice import Advisor
from tui2048.solver.rules.board import BOARDS, Board
from tui2048.solver.rules.goals import describe_goals, is_goal
from tui2048.solver.tables.catalog import table_named_for

_LARGEST_TILE = max(board.max_tile for board in BOARDS)


def board_and_goal(
    board: Board | None, goal: int | None, table: str | None
) -> tuple[Board | None, int | None]:
    """The board and goal to use.

    A named table determines both. Raises InputError if the options disagree with it.
    """
    if table is None:
        if goal is not None and board is not None:
            board.check_goal(goal)
        elif goal is not None and not is_goal(goal, _LARGEST_TILE):
            raise InputError(f"a goal is {describe_goals(_LARGEST_TILE)}; not {goal}")
        return board, goal
    spec = table_named_for(table, board, goal).spec
    return spec.board, spec.goal


def ready_advisor(
    board: Board, goal: int | None = None, table: str | None = None, exact: bool = False
) -> Advisor:
    """Open an advisor, first building the board's table if it is missing and quick to build.

    `exact` is for after a sweep, and builds no table.
    """
    from tui2048.solver.advice.advisor import open_advisor, open_exact_advisor

    if exact:
        return open_exact_advisor(board, goal)
    if table is None:
        build_if_quick(board, goal)
    return open_advisor(board, goal, table)


def build_if_quick(board: Board, goal: int | None) -> None:
    """Build the board's table, showing progress, if it is missing and takes only seconds."""
    from tui2048.solver.build.forecast import quick_missing_table

    if spec := quick_missing_table(board, goal):
        from tui2048.solver.build.build import build_table

        run_with_progress(f"building {spec.name}", lambda report: build_table(spec, report=report))
