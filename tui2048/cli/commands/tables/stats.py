"""`db stats`: a table's figures by age."""

import argparse
import shutil

from tui2048.cli.advisors import board_and_goal, build_if_quick
from tui2048.cli.commands.tables.plot import plot
from tui2048.cli.commands.tables.selection import add_table_name, table_name
from tui2048.cli.options import (
    Commands,
    add_board,
    add_command,
    add_goal,
    add_json,
)
from tui2048.cli.output import print_csv, print_json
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
    parser = add_command(
        commands,
        "stats",
        _run,
        "show a table's figures by age",
        "db stats --board 3x3",
        "db stats 3x3-goal512 --csv",
    )
    add_table_name(parser.add_mutually_exclusive_group())
    add_board(parser)
    add_goal(parser)
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--csv", action="store_true", help="print one row per age")
    add_json(output)


def _table_to_show(options: argparse.Namespace) -> TableInfo:
    name = table_name(options)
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


def _run(options: argparse.Namespace) -> None:
    from tui2048.solver.tables.stats import figures_by_age

    table = _table_to_show(options)
    ages = figures_by_age(table)
    if options.json:
        print_json(table_fields(table) | {"ages": ages})
    elif options.csv:
        print_csv(list(ages[0]), ages)
    else:
        print(f"{table.spec.name}, by age\n{table_summary(table)}")
        width = min(shutil.get_terminal_size().columns, 160)
        for figure, title in _PLOTS.items():
            points = [(age["age"], age[figure]) for age in ages if age[figure] is not None]
            is_bound = figure == "best_value" and table.spec.source is Source.BOUND
            heading = f"{title} (bound)" if is_bound else title
            print(f"\n{heading}\n{plot(points, width)}")
