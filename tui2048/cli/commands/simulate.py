"""`simulate`: the mean score of playing by the hints, or how often they make a goal."""

import argparse
import secrets
import time

from tui2048.cli.advisors import board_and_goal, build_if_quick
from tui2048.cli.long_run import add_progress, run_with_progress
from tui2048.cli.options import (
    Commands,
    add_board,
    add_command,
    add_goal,
    add_json,
    add_seed,
    add_table,
    add_threads,
    whole_number,
)
from tui2048.cli.output import print_json
from tui2048.solver.rules.board import DEFAULT_BOARD
from tui2048.solver.rules.goals import goal_name
from tui2048.text.phrases import format_duration


def add_commands(commands: Commands) -> None:
    parser = add_command(
        commands,
        "simulate",
        _run,
        "play many games by the hints, with no screen",
        "simulate --games 10000",
        "simulate --board 4x3 --games 400 --seed 1 --json",
        "simulate --goal 512 --games 10000",
    )
    add_board(parser)
    parser.add_argument(
        "--games", type=whole_number(1, 10**8), required=True, metavar="N", help="how many games"
    )
    add_seed(parser, "the same N repeats the same games")
    add_goal(parser)
    add_table(parser)
    add_threads(parser)
    add_progress(parser)
    add_json(parser)


def _run(options: argparse.Namespace) -> None:
    board, goal = board_and_goal(options.board, options.goal, options.table)
    board = board or DEFAULT_BOARD
    from tui2048.solver.advice.advisor import open_advisor
    from tui2048.solver.advice.simulate import mean_and_error, simulate

    if options.table is None:
        build_if_quick(board, goal)
    advisor = open_advisor(board, goal, options.table)
    table = advisor.oracle_for_new_games().table
    seed = secrets.randbits(32) if options.seed is None else options.seed
    began = time.monotonic()
    outcomes = run_with_progress(
        f"simulating {board}",
        lambda report: simulate(advisor, options.games, seed, options.threads, report),
        options.progress,
        resumes=False,
    )
    seconds = time.monotonic() - began
    mean, stderr = mean_and_error(outcomes.scores)
    adjusted_mean, adjusted_stderr = mean_and_error(outcomes.scores - outcomes.lucks)
    exact_share = float(outcomes.exact_moves.sum() / outcomes.moves.sum())
    reached = outcomes.largest_tiles
    tiles = [1 << exponent for exponent in range(2, int(reached.max()).bit_length())]
    shares = {tile: float((reached >= tile).mean()) for tile in tiles}
    if options.json:
        print_json(
            {
                "board": str(board),
                "goal": goal,
                "table": table and table.spec.name,
                "games": options.games,
                "seed": seed,
                "mean": mean,
                "stderr": stderr,
                "adjusted_mean": adjusted_mean,
                "adjusted_stderr": adjusted_stderr,
                "exact_share": exact_share,
                "tiles": shares,
                "seconds": round(seconds, 3),
            }
        )
        return
    player = f"the table {table.spec.name}" if table else "the estimator alone"
    print(f"{options.games:,} games by {player}, seed {seed}, in {format_duration(seconds)}")
    _print_mean(f"made {goal_name(goal)}" if goal else "mean score", mean, stderr, goal)
    _print_mean("without luck", adjusted_mean, adjusted_stderr, goal)
    if 0 < exact_share < 1:
        print(f"  {'exact hints':<14}{exact_share:>10.1%}")
    for tile, share in shares.items():
        if 2 * tile > reached.min():
            print(f"  reached {tile:<6}{share:>10.1%}")


def _print_mean(label: str, mean: float, stderr: float | None, goal: int | None) -> None:
    style = ".2%" if goal else ",.2f"
    margin = "" if stderr is None else f" ± {stderr:{style}}"
    print(f"  {label:<14}{mean:>10{style}}{margin}")
