"""`db count`: how many positions each age has."""

import argparse

from tui2048.cli.long_run import add_progress, run_with_progress
from tui2048.cli.options import (
    Commands,
    add_board,
    add_command,
    add_json,
    add_threads,
    whole_number,
)
from tui2048.cli.output import print_json
from tui2048.db.support.errors import InputError
from tui2048.solver.rules.board import DEFAULT_BOARD


def add_commands(commands: Commands) -> None:
    parser = add_command(
        commands,
        "count",
        _run,
        "count each age's positions without building a table",
        "db count --board 4x3 --max-age 100",
    )
    add_board(parser, DEFAULT_BOARD)
    parser.add_argument(
        "--max-age", type=whole_number(4), metavar="N", help="the last tile sum (needed on 4x3)"
    )
    add_threads(parser)
    add_progress(parser)
    add_json(parser)


def _run(options: argparse.Namespace) -> None:
    board, max_age = options.board, options.max_age
    if max_age is None and not board.is_small:
        raise InputError(
            f"counting all of {board} takes hours; give --max-age, at most {board.max_age}"
        )
    from tui2048.solver.build.count import count_ages

    counts = run_with_progress(
        f"counting {board}",
        lambda report: count_ages(board, max_age, options.threads, report),
        options.progress,
    )
    states = sum(count.states for count in counts)
    afterstates = sum(count.afterstates for count in counts)
    if options.json:
        ages = [
            count._asdict() | {"key_bits_per_afterstate": count.key_bits_each} for count in counts
        ]
        print_json(
            {"board": str(board), "states": states, "afterstates": afterstates, "ages": ages}
        )
        return
    print(f"{'age':>5}{'states':>19}{'afterstates':>19}{'key bits each':>15}")
    for count in counts:
        bits = "" if count.key_bits_each is None else f"{count.key_bits_each:.2f}"
        print(f"{count.age:>5}{count.states:>19,}{count.afterstates:>19,}{bits:>15}")
    print(f"{'all':>5}{states:>19,}{afterstates:>19,}")
