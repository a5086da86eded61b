"""Sweeps a whole board: `python -m scripts.solve_4x3 FOLDER [--goal TILE] [--states FILE...]`.

It prints the value of a new game from each pair of first tiles, and leaves in the folder the best
value by age, which `scripts.figures` draws, and the move values of any states that it was given.
After a kill, the same command goes on from its last checkpoint.
"""

import argparse
import functools
import zlib
from collections import defaultdict
from pathlib import Path

import numpy as np
from numpy.lib.format import open_memmap

from harness.state_files import rows_of_ages, values_path
from tui2048.cli.long_run import run_with_progress
from tui2048.db.support.bits import Floats, Words
from tui2048.db.support.errors import InputError, Tui2048Error
from tui2048.db.support.files import explaining_shortages
from tui2048.db.tables.checkpoint import read_arrays, write_arrays
from tui2048.formats.tiles import parse_goal
from tui2048.solver.jobs.progress import Report
from tui2048.solver.jobs.workers import core_count
from tui2048.solver.rules.board import Board
from tui2048.solver.rules.moves import ages_of, pack
from tui2048.solver.rules.starts import openings
from tui2048.solver.sweep.best_value import best_value
from tui2048.solver.sweep.closure import patterns_for
from tui2048.solver.sweep.descent import descend, sole_sweeper
from tui2048.solver.sweep.space import Space
from tui2048.solver.sweep.sweep import Sweep

RESULTS = "results.npz"
"""`opening_values`, in the order of `openings`; `best_values` by half the age."""
_CHUNK = 1 << 20


class Request:
    """A file of packed states that are sorted by age, and the file of their values."""

    def __init__(self, states: Path, folder: Path, is_resumed: bool) -> None:
        self.states: Words = np.load(states, mmap_mode="r")
        for start in range(0, len(self.states), _CHUNK):
            if (np.diff(ages_of(np.array(self.states[start : start + _CHUNK + 1]))) < 0).any():
                raise InputError(f"the states in {states} are not sorted by age")
        path, shape = values_path(folder, states), (len(self.states), 4)
        self.values = open_memmap(path, "r+" if is_resumed else "w+", np.float32, shape)
        if not is_resumed:
            self.values[:] = np.nan

    def fill(self, sweep: Sweep) -> None:
        of_age = rows_of_ages(self.states, range(sweep.age, sweep.age + 1))
        self.values[of_age] = sweep.move_values(np.array(self.states[of_age]))


def sweep_all(
    board: Board, goal: int | None, files: list[Path], folder: Path, threads: int, report: Report
) -> Floats:
    """The value of each opening."""
    starts, path = np.array([pack(opening) for opening in openings(board)]), folder / RESULTS
    checksums = [zlib.crc32(np.load(file, mmap_mode="r").data) for file in files]
    job = np.array([board.width, board.height, goal or 0, *checksums])
    with explaining_shortages("sweep"), sole_sweeper(board, goal, report):
        space = Space(board, goal, patterns_for(board, threads, report))
        results = read_arrays(path) or {
            "job": job,
            "opening_values": np.full(len(starts), np.nan),
            "best_values": np.full(space.last_age // 2 + 1, np.nan),
            "next_age": np.array(space.last_age),
        }
        if not np.array_equal(results["job"], job):
            raise InputError(f"{path} is of a run for another board, goal or states")
        requests = [Request(file, folder, path.exists()) for file in files]

        def save() -> None:
            for request in requests:
                request.values.flush()
            write_arrays(path, results)

        if left := range(int(results["next_age"]), 2, -2):
            for sweep in descend(space, left, threads, report, save):
                for request in requests:
                    request.fill(sweep)
                of_age = ages_of(starts) == sweep.age
                results["opening_values"][of_age] = sweep.move_values(starts[of_age]).max(axis=1)
                if sweep.age % 16 == 4:  # Enough for a chart.
                    results["best_values"][sweep.age // 2] = best_value(sweep)
                results["next_age"] = np.array(sweep.age - 2)
    return results["opening_values"]


def print_new_games(board: Board, values: Floats) -> None:
    starts: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for (opening, chance), value in zip(openings(board).items(), values, strict=True):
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
    parser.add_argument(
        "--states", type=Path, nargs="+", default=[], help=".npy files of packed states, by age"
    )
    parser.add_argument("--threads", type=int, default=core_count())
    options = parser.parse_args()
    board, folder = options.board, options.folder
    if len({file.stem for file in options.states}) < len(options.states):
        parser.error("each file of states needs a name of its own")
    job = functools.partial(sweep_all, board, options.goal, options.states, folder, options.threads)
    try:
        if options.goal:
            board.check_goal(options.goal)
        folder.mkdir(parents=True, exist_ok=True)
        print_new_games(board, run_with_progress(f"sweeping {board}", job))
    except (Tui2048Error, OSError) as error:
        parser.exit(1, f"{error}\n")


if __name__ == "__main__":
    main()
