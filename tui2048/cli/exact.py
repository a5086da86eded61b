"""`--exact` of `eval` and `analyze`: a sweep for each board, before the command's usual work."""

import argparse
import functools
from collections import defaultdict
from collections.abc import Iterable

from tui2048.cli.forecasts import forecast_fields, forecast_text
from tui2048.cli.long_run import add_progress, run_with_progress
from tui2048.cli.options import add_ignore_forecast, add_threads
from tui2048.cli.output import print_json
from tui2048.cli.status_line import write_status
from tui2048.db.support.errors import InputError
from tui2048.solver.jobs.workers import core_count
from tui2048.solver.rules.board import Board, Position
from tui2048.solver.rules.goals import goal_name

Batches = dict[tuple[Board, int | None], list[Position]]
"""The positions for each sweep, by its board and goal."""


def add_exact(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("true values")
    group.add_argument(
        "--exact",
        action="store_true",
        help="sweep for what nothing stored answers exactly, and keep it (on 4x3, up to hours)",
    )
    group.add_argument("--dry-run", action="store_true", help="only forecast time, RAM and disk")
    add_threads(group)
    add_progress(group)
    add_ignore_forecast(group)


def check_exact(options: argparse.Namespace) -> None:
    if options.dry_run and not options.exact:
        raise InputError("--dry-run forecasts a sweep, so it needs --exact")
    if options.exact and options.table is not None:
        raise InputError("--exact asks every exact table and the sweep, so it takes no --table")


def batches_of(questions: Iterable[tuple[Position, int | None]]) -> Batches:
    """Group positions by board and goal.

    It leaves out a position whose board cannot make its goal. The command reports those.
    """
    batches: Batches = defaultdict(list)
    for position, goal in questions:
        if goal is None or position.board.allows_goal(goal):
            batches[position.board, goal].append(position)
    return batches


def sweep_for(batches: Batches, options: argparse.Namespace) -> None:
    from tui2048.solver.advice.exact import forecast_solving, solve
    from tui2048.solver.build.fit import check_sweep_fit

    threads = options.threads or core_count()
    for (board, goal), positions in batches.items():
        cost, title = forecast_solving(board, goal, positions, threads), _title(board, goal)
        if cost is None:
            continue
        if not options.ignore_forecast:
            check_sweep_fit(cost)
        if not cost.is_quick and options.progress not in ("json", "none"):
            write_status(forecast_text(title, cost, threads, None) + "\n")
        job = functools.partial(solve, board, goal, positions, threads)
        run_with_progress(title, job, options.progress)


def print_forecast(batches: Batches, options: argparse.Namespace, as_json: bool) -> None:
    """Print one forecast for all the sweeps together, since they run one after another."""
    from tui2048.solver.advice.exact import forecast_solving
    from tui2048.solver.build.fit import why_sweep_cannot_fit
    from tui2048.solver.build.forecast import in_sequence

    threads = options.threads or core_count()
    costs = {
        _title(board, goal): cost
        for (board, goal), positions in batches.items()
        if (cost := forecast_solving(board, goal, positions, threads))
    }
    total = in_sequence(costs.values())
    obstacle = why_sweep_cannot_fit(total)
    if as_json:
        fields = {"source": "exact", "sweeps": len(costs)}
        print_json(fields | forecast_fields(total, threads, obstacle))
    elif costs:
        print(forecast_text(" and ".join(costs), total, threads, obstacle))
    else:
        print("No sweep is needed: what is stored answers exactly.")


def _title(board: Board, goal: int | None) -> str:
    return f"the {board} sweep for {goal_name(goal)}" if goal else f"the {board} sweep"
