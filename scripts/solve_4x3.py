"""Sweeps a whole board: `python -m scripts.solve_4x3 FOLDER [--goal TILE] [--afterstates FILE]`.

It prints the value of a new game from each pair of first tiles, and leaves in the folder the best
value by age, which `scripts.figures` draws, and the values of any afterstates that it was
given. After a kill, the same command goes on from its last checkpoint.
"""

import argparse
import functools
from collections import defaultdict
from pathlib import Path

import numpy as np

from tui2048.cli.long_run import run_with_progress
from tui2048.db.support.bits import Floats, Words
from tui2048.db.tables.checkpoint import read_arrays, write_arrays
from tui2048.solver.jobs.progress import Report
from tui2048.solver.jobs.workers import core_count
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.goals import parse_goal
from tui2048.solver.rules.moves import ages_of, pack
from tui2048.solver.rules.starts import openings
from tui2048.solver.sweep.answers import Moves, moves_of
from tui2048.solver.sweep.best_value import best_value
from tui2048.solver.sweep.closure import patterns_for
from tui2048.solver.sweep.descent import descend, sole_sweeper
from tui2048.solver.sweep.space import Space

RESULTS = "results.npz"
"""`afterstates` and their `values`, NaN where not covered; `best_values` by half the age."""


def sweep_all(
    board: Board, goal: int | None, afterstates: Words, path: Path, threads: int, report: Report
) -> Floats:
    """The values of `afterstates`, which are sorted by age."""
    ages = ages_of(afterstates)
    with sole_sweeper(board, goal, report):
        space = Space(board, goal, patterns_for(board, threads, report))
        results = read_arrays(path) or {
            "afterstates": afterstates,
            "values": np.full(len(afterstates), np.nan),
            "best_values": np.full(space.last_age // 2 + 1, np.nan),
            "next_age": np.array(space.last_age),
        }
        if not np.array_equal(results["afterstates"], afterstates):
            raise SystemExit(f"{path} is of a run for other afterstates")
        if left := range(int(results["next_age"]), 2, -2):
            for sweep in descend(space, left, threads, report, lambda: write_arrays(path, results)):
                of_age = slice(*ages.searchsorted([sweep.age, sweep.age + 1]))
                results["values"][of_age] = sweep.values_of(afterstates[of_age])
                if sweep.age % 8 == 4:  # Enough for a chart.
                    results["best_values"][sweep.age // 2] = best_value(sweep)
                results["next_age"] = np.array(sweep.age - 2)
    return results["values"]


def print_new_games(board: Board, moves: Moves, afterstates: Words, values: Floats) -> None:
    is_young = ages_of(afterstates) <= 8
    known = dict(zip(afterstates[is_young].tolist(), values[is_young].tolist(), strict=True))
    starts: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for (opening, chance), row, rewards in zip(openings(board).items(), *moves, strict=True):
        value = (rewards + [known[each] if each else 0.0 for each in row.tolist()]).max()
        first_tiles = " and ".join(str(tile) for tile in sorted(opening.tiles) if tile)
        for name in (f"from {first_tiles}", "a new game"):
            starts[name].append((value, chance))
    for name, pairs in sorted(starts.items()):
        opening_values, chances = np.array(pairs).T
        mean = np.average(opening_values, weights=chances)
        print(f"{name}: {mean:.8f} (at best {opening_values.max():.8f})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--board", type=Board.parse, default=Board(4, 3))
    parser.add_argument("--goal", type=parse_goal)
    parser.add_argument("--afterstates", type=Path, help="a .npy file of packed afterstates")
    parser.add_argument("--threads", type=int, default=core_count())
    options = parser.parse_args()
    board, goal = options.board, options.goal

    moves = moves_of(board, goal, np.array([pack(opening) for opening in openings(board)]))
    given = np.load(options.afterstates) if options.afterstates else np.zeros(0, np.int64)
    afterstates = np.union1d(moves.afterstates[moves.afterstates != 0], given)
    afterstates = afterstates[np.argsort(ages_of(afterstates), kind="stable")]
    options.folder.mkdir(parents=True, exist_ok=True)
    path = options.folder / RESULTS
    job = functools.partial(sweep_all, board, goal, afterstates, path, options.threads)
    print_new_games(board, moves, afterstates, run_with_progress(f"sweeping {board}", job))


if __name__ == "__main__":
    main()
