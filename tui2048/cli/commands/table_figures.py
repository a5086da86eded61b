"""`db stats` and `db count`: figures by age."""

import argparse
import csv
import shutil
import sys

from tui2048.cli.advisors import board_and_goal, build_if_quick
from tui2048.cli.long_run import add_progress, run_watched
from tui2048.cli.options import (
    Commands,
    add_board,
    add_command,
    add_goal,
    add_json,
    add_table_name,
    add_threads,
    whole_number,
)
from tui2048.cli.output import print_json
from tui2048.cli.plot import plot
from tui2048.cli.table_text import table_fields, table_summary
from tui2048.db.support.errors import InputError
from tui2048.solver.rules.board import DEFAULT_BOARD
from tui2048.solver.tables.catalog import TableInfo, table_named, tables_for
from tui2048.solver.tables.source import Source

_PLOTS = {
    "states": "States",
    "afterstates": "Afterstates",
    "best_value": "Value of the best afterstate",
    "terminal_share": "Share of afterstates that end the game whatever spawns",
    "mean_empty_cells": "Mean empty cells of an afterstate",
    "mean_gap": "Mean gap between the best move and each other move",
    "alternative_share": "Share of states with a second move within 1 point (of a chance, 1%)",
}


def add_commands(commands: Commands) -> None:
    stats = add_command(
        commands,
        "stats",
        _stats,
        "show a table's figures by age",
        "db stats --board 3x3",
        "db stats 3x3-goal512 --csv",
    )
    add_table_name(stats.add_mutually_exclusive_group())
    add_board(stats)
    add_goal(stats)
    form = stats.add_mutually_exclusive_group()
    form.add_argument("--csv", action="store_true", help="print a row an age")
    add_json(form)

    count = add_command(
        commands,
        "count",
        _count,
        "count each age's positions without building a table",
        "db count --board 4x3 --max-age 100",
    )
    add_board(count, DEFAULT_BOARD)
    count.add_argument(
        "--max-age", type=whole_number(4), metavar="N", help="the last tile sum (needed on 4x3)"
    )
    add_threads(count)
    add_progress(count)
    add_json(count)


def _table_to_show(options: argparse.Namespace) -> TableInfo:
    name = options.table if options.name is None else options.name
    board, goal = board_and_goal(options.board, options.goal, name)
    if name is not None:
        return table_named(name)
    board = board or DEFAULT_BOARD
    if not tables_for(board, goal):
        build_if_quick(board, goal)
    tables = tables_for(board, goal)
    if not tables:
        raise InputError(
            f"there is no {board} table to show; build one with `tui2048 build-db`, "
            "or name one from `tui2048 db list`"
        )
    return max(tables, key=lambda table: table.afterstates)


def _stats(options: argparse.Namespace) -> None:
    from tui2048.solver.tables.stats import figures_by_age

    table = _table_to_show(options)
    ages = figures_by_age(table)
    if options.json:
        print_json(table_fields(table) | {"ages": ages})
    elif options.csv:
        writer = csv.DictWriter(sys.stdout, list(ages[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(ages)
    else:
        print(f"{table.spec.name}, by age\n{table_summary(table)}")
        width = min(shutil.get_terminal_size().columns, 160)
        for figure, title in _PLOTS.items():
            points = [(age["age"], age[figure]) for age in ages if age[figure] is not None]
            is_bound = figure == "best_value" and table.spec.source is Source.BOUND
            print(f"\n{title}{' (bound)' * is_bound}\n{plot(points, width)}")


def _count(options: argparse.Namespace) -> None:
    board, max_age = options.board, options.max_age
    if max_age is None and not board.is_small:
        raise InputError(
            f"counting all of {board} takes hours; give --max-age, at most {board.max_age}"
        )
    from tui2048.solver.build.count import count_ages

    counts = run_watched(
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
