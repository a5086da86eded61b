"""Compares every afterstate of a small board's exact table with the sweep's value."""

import argparse
import contextlib

import numpy as np

from tui2048.solver.build.build import build_table
from tui2048.solver.jobs.progress import ignore_progress
from tui2048.solver.jobs.workers import core_count
from tui2048.solver.rules.board import Board
from tui2048.solver.sweep.closure import patterns_for
from tui2048.solver.sweep.space import Space
from tui2048.solver.sweep.sweep import Sweep
from tui2048.solver.tables.catalog import TableInfo
from tui2048.solver.tables.reader import Table
from tui2048.solver.tables.spec import TableSpec


def largest_error(info: TableInfo) -> float:
    """NaN if the sweep lacks one of the table's afterstates."""
    board, table, threads = info.spec.board, Table(info), core_count()
    space = Space(board, info.spec.goal, patterns_for(board, threads, ignore_progress))
    errors = []
    with contextlib.closing(Sweep(space, space.last_age, info.ages[0], threads)) as sweep:
        for age in reversed(info.ages):
            while sweep.age > age:
                sweep.step()
            afterstates, values = table.afterstates(age)
            errors.append(np.abs(sweep.values_of(afterstates) - values).max(initial=0))
    return float(np.max(errors))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--board", type=Board.parse, default=Board(3, 3))
    parser.add_argument("--goals", type=int, nargs="*", default=[512, 1024])
    options = parser.parse_args()
    for goal in (None, *options.goals):
        # With more bits than usual, the table's own rounding does not hide the sweep's.
        info = build_table(TableSpec(options.board, goal, precision=32 if goal else 20))
        error = largest_error(info)
        print(f"{info.spec.name}: {info.afterstates:,} afterstates, largest error {error:.2g}")


if __name__ == "__main__":
    main()
