"""An advisor for commands that have no screen."""

from tui2048.cli.long_run import run_watched
from tui2048.solver.advice import Advisor
from tui2048.solver.board import Board


def ready_advisor(
    board: Board, goal: int | None = None, table: str | None = None, need_values: bool = True
) -> Advisor:
    from tui2048.solver.advisor import open_advisor

    if table is None:
        build_if_quick(board, goal, need_values)
    return open_advisor(board, goal, table)


def build_if_quick(board: Board, goal: int | None, need_values: bool = True) -> None:
    """Build the board's table, showing progress, if it is missing and takes only seconds."""
    from tui2048.solver.forecast import quick_missing_table

    if spec := quick_missing_table(board, goal, need_values):
        from tui2048.solver.build import build_table

        run_watched(f"building {spec.name}", lambda report: build_table(spec, report=report))
