"""Milliseconds from a key to the redrawn board, with keys at 30 per second, hints and animation.

With --against, this checkout and each installed version take turns, so that they meet the same
machine. Each has a home of its own, since an earlier version may not read a later one's tables.
"""

import argparse
import contextlib
import os
import random
import statistics
import tempfile
import time
from collections import deque
from collections.abc import Iterator
from pathlib import Path

from harness.terminal import Terminal, scratch_home
from tui2048.db.support.locations import cache_dir
from tui2048.game.game import Game
from tui2048.solver.rules.board import MOVES, Board

SEED = 1
KEYS_PER_SECOND = 30
_FIRST_RUN_SECONDS = 600
"""A version's first launch compiles its kernels, and builds a small board's table."""
_ARROWS = dict(zip(MOVES, ("\x1b[D", "\x1b[C", "\x1b[A", "\x1b[B"), strict=True))


def script(board: Board) -> Iterator[tuple[str, int]]:
    """Keys that all change the board, each with the move number that the screen then prints."""
    game, rng = Game(board, SEED), random.Random(SEED)
    while True:
        if game.is_over:
            for _ in range(min(len(game.steps), 20)):
                game.undo()
                yield "u", len(game.steps)
        move = rng.choice(game.legal_moves)
        game.play(move)
        yield _ARROWS[move], len(game.steps)


def measure(terminal: Terminal, board: Board, count: int) -> list[float]:
    """The move number is printed below the board, so when it comes the board has been drawn."""
    keys, waiting, latencies = script(board), deque[tuple[float, int]](), []
    due = time.perf_counter()
    for left in reversed(range(count)):
        key, number = next(keys)
        waiting.append((time.perf_counter(), number))
        terminal.send(key)
        due += 1 / KEYS_PER_SECOND if left else 1
        while found := terminal.find(r"Move (\d+) ", due - time.perf_counter()):
            # A frame that shows a later move answers the keys before it too.
            while int(found[1]) in (number for _, number in waiting):
                latencies.append(1000 * (time.perf_counter() - waiting.popleft()[0]))
    if waiting:
        raise SystemExit(f"{len(waiting)} keys never showed")
    return latencies


@contextlib.contextmanager
def own_home() -> Iterator[str]:
    """An empty home that shares only the user's compiled kernels."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed version has its bytecode.
    with tempfile.TemporaryDirectory() as home:
        cache_dir().mkdir(parents=True, exist_ok=True)
        Path(home, "cache").symlink_to(cache_dir())
        yield home


def take_turn(program: str | None, home: str, options: argparse.Namespace) -> list[float]:
    arguments = ["--board", str(options.board), "--hint", "--seed", str(SEED)]
    with Terminal(arguments, options.size, program, TUI2048_HOME=home) as terminal:
        terminal.expect(r"\d\s+(best|proven)", _FIRST_RUN_SECONDS)
        return measure(terminal, options.board, options.keys)


def report(name: str, latencies: list[float]) -> str:
    cuts = statistics.quantiles(latencies, n=100, method="inclusive")
    return (
        f"{name}: {len(latencies)} keys, none dropped: median {cuts[49]:.1f} ms, "
        f"99th percentile {cuts[98]:.1f} ms, slowest {max(latencies):.1f} ms"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--board", type=Board.parse, default="3x3")
    parser.add_argument("--keys", type=int, default=900, help="in each turn")
    parser.add_argument("--turns", type=int, default=1, help="for each version")
    parser.add_argument("--size", type=int, nargs=2, default=(80, 24), metavar=("W", "H"))
    parser.add_argument(
        "--against", nargs="+", default=[], metavar="PROGRAM", help="an installed `tui2048`"
    )
    options = parser.parse_args()
    programs: list[str | None] = [None, *options.against]
    latencies: dict[str | None, list[float]] = {program: [] for program in programs}
    with contextlib.ExitStack() as stack:
        new_home = own_home if options.against else scratch_home
        homes = {program: stack.enter_context(new_home()) for program in programs}
        for _ in range(options.turns):
            for program in programs:
                latencies[program] += take_turn(program, homes[program], options)
    for program in programs:
        print(report(program or "this checkout", latencies[program]))


if __name__ == "__main__":
    main()
