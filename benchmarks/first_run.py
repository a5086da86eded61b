"""Seconds to the first hint in an empty home, where kernels are compiled and 3x3 is solved.

With --against, this checkout and each installed version take turns, so that they meet the same
machine. The CPU time counts child processes too.
"""

import argparse
import os
import statistics
import tempfile
import time
from pathlib import Path

from harness.terminal import Terminal

_LONGEST_WAIT = 900


def first_hint(program: str | None, board: str) -> tuple[float, float]:
    """Seconds of wall time and of CPU time."""
    before = os.times()
    with tempfile.TemporaryDirectory() as home:
        empty = {"TUI2048_HOME": home, "NUMBA_CACHE_DIR": str(Path(home, "cache"))}
        with Terminal(["--board", board, "--hint"], program=program, **empty) as terminal:
            terminal.expect(r"\d\s+(best|proven)", _LONGEST_WAIT)
            wall = time.perf_counter() - terminal.launched
    after = os.times()
    user = after.children_user - before.children_user
    return wall, user + after.children_system - before.children_system


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--boards", nargs="+", default=["3x3", "4x3"])
    parser.add_argument("--turns", type=int, default=3, help="for each version and board")
    parser.add_argument(
        "--against", nargs="+", default=[], metavar="PROGRAM", help="an installed `tui2048`"
    )
    options = parser.parse_args()
    programs: list[str | None] = [None, *options.against]
    for board in options.boards:
        turns = [[first_hint(each, board) for each in programs] for _ in range(options.turns)]
        for number, program in enumerate(programs):
            walls, cpus = zip(*(turn[number] for turn in turns), strict=True)
            share = statistics.median(turn[0][0] / turn[number][0] for turn in turns)
            print(
                f"{board}, {program or 'this checkout'}: median {statistics.median(walls):.1f} s "
                f"({min(walls):.1f} to {max(walls):.1f}), {statistics.median(cpus):.1f} s of CPU"
                + (f"; this checkout takes {share:.0%} as long" if program else ""),
                flush=True,
            )


if __name__ == "__main__":
    main()
