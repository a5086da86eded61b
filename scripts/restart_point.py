"""Remakes the restart point that ships: `python -m scripts.restart_point [FILE]`.

It sweeps 4x3 from the last age down to 8192. After a kill, the same command goes on from its last
checkpoint.
"""

import argparse
import functools
import zipfile
from pathlib import Path

from tui2048.cli.long_run import run_with_progress
from tui2048.db.support.vectors import Ints
from tui2048.solver.jobs.progress import Report
from tui2048.solver.jobs.workers import core_count
from tui2048.solver.rules.board import Board
from tui2048.solver.sweep.closure import patterns_for
from tui2048.solver.sweep.descent import descend, sole_sweeper
from tui2048.solver.sweep.restarts import Restarts, shipped_restart
from tui2048.solver.sweep.space import Space


def write_restart(board: Board, values: tuple[Ints, Ints], path: Path) -> None:
    """As any restart point, but with its arrays compressed."""
    file = Restarts(board, None).file(board.max_tile, path)
    file.save(lambda: {"own": values[0], "below": values[1]})
    with zipfile.ZipFile(path) as plain:
        members = {name: plain.read(name) for name in plain.namelist()}
    with zipfile.ZipFile(path, "w") as packed:
        for name, content in members.items():
            packed.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 9)


def remake(board: Board, path: Path, threads: int, report: Report) -> None:
    with sole_sweeper(board, None, report):
        space = Space(board, None, patterns_for(board, threads, report))
        # Asking for the age above keeps the sweep from starting at the point that it remakes.
        ages = range(board.max_tile + 2, board.max_tile - 2, -2)
        for sweep in descend(space, ages, threads, report, lambda: None):
            if sweep.age == board.max_tile:
                write_restart(board, sweep.restart_values, path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, nargs="?")
    parser.add_argument("--board", type=Board.parse, default=Board(4, 3))
    parser.add_argument("--threads", type=int, default=core_count())
    options = parser.parse_args()
    path = options.file or shipped_restart(options.board)
    job = functools.partial(remake, options.board, path, options.threads)
    run_with_progress(f"sweeping {options.board}", job)
    print(f"{path}: {path.stat().st_size:,} bytes")


if __name__ == "__main__":
    main()
