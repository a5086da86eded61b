"""How soon puzzles appear on 3x3, and whether graded players find them as hard as rated."""

import argparse
import random
import statistics
import time

import numpy as np
import psutil

from harness.graded_players import PLANNERS, SAMPLERS
from harness.terminal import Terminal, scratch_home
from tui2048.cli.advisors import ready_advisor
from tui2048.solver.rules.board import DEFAULT_BOARD, Board
from tui2048.training.plan import Difficulty, phases_to_train
from tui2048.training.puzzles import Puzzle, PuzzleFinder, as_puzzle
from tui2048.training.rating import Rating
from tui2048.training.self_play import self_play

ATTEMPTS = 8
GROUPS = 5


def launch(options: argparse.Namespace) -> None:
    """A launch to a game's first hint is the yardstick: both load the kernels and the table."""

    def run(home: str, arguments: list[str], awaited: str) -> tuple[float, float]:
        with Terminal(arguments, TUI2048_HOME=home) as terminal:
            terminal.expect(awaited)
            cpu = psutil.Process(terminal.process.pid).cpu_times()
            return time.perf_counter() - terminal.launched, cpu.user + cpu.system

    launches = {
        "first puzzle": (["train", "--puzzles"], "Which move is best"),
        "first hint": (["--hint", "--new"], r"\d\s+(best|proven)"),
    }
    with scratch_home() as home:
        run(home, *launches["first puzzle"])  # Builds the table and compiles, if need be.
        for name, how in launches.items():
            wall, cpu = zip(*(run(home, *how) for _ in range(options.count or 7)), strict=True)
            print(
                f"{name:12} median {statistics.median(wall):.2f} s, slowest {max(wall):.2f} s; "
                f"CPU {statistics.median(cpu):.2f} s and {max(cpu):.2f} s"
            )


def search(options: argparse.Namespace) -> None:
    """CPU seconds to the first puzzle of a sitting, over every level."""
    advisor = ready_advisor(options.board)
    advisor.value_of_new_game()  # Loads the kernels.
    for phase in [None, *phases_to_train(advisor.board, None)]:
        times, misses = [], []
        for seed in range(options.count or 8):
            target = list(Difficulty)[seed % len(Difficulty)].target(Rating().points)
            began = time.process_time()
            puzzle = PuzzleFinder(advisor, phase, random.Random(seed)).find(target, [], float)
            times.append(time.process_time() - began)
            misses += [abs(puzzle.rating - target)] if puzzle else []
        print(
            f"{phase or 'any':>5}: median {statistics.median(times):.2f} s, "
            f"slowest {max(times):.2f} s; found {len(misses)} of {len(times)}, "
            f"at most {max(misses, default=0):.0f} from the rating asked for"
        )


def difficulty(options: argparse.Namespace) -> None:
    """The share that each player solves, in fifths of the puzzles by rating."""
    puzzles: list[Puzzle] = []
    moves = self_play(ready_advisor(DEFAULT_BOARD), None, random.Random(2048))
    while len(puzzles) < (options.count or 500):
        if puzzle := as_puzzle(*next(moves), None):
            puzzles.append(puzzle)
    puzzles.sort(key=lambda puzzle: puzzle.rating)
    ratings, rng = np.array([puzzle.rating for puzzle in puzzles]), np.random.default_rng(2048)
    print(f"{'rating':13}", *(f"{part.mean():5.0f}" for part in np.array_split(ratings, GROUPS)))
    for name, player in (PLANNERS | SAMPLERS).items():
        solved = np.array(
            [
                np.mean([player(one.position, rng) == one.advice.best for _ in range(ATTEMPTS)])
                for one in puzzles
            ]
        )
        shares = (f"{part.mean():5.0%}" for part in np.array_split(solved, GROUPS))
        print(f"{name:13}", *shares, f"  correlation {np.corrcoef(ratings, solved)[0, 1]:+.2f}")


def main() -> None:
    parts = {part.__name__: part for part in (launch, search, difficulty)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--count", type=int, help="of launches, searches or puzzles")
    parser.add_argument("--board", type=Board.parse, default=DEFAULT_BOARD, help="for search")
    options = parser.parse_args()
    parts[options.part](options)


if __name__ == "__main__":
    main()
