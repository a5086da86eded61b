"""Seconds from launch to the board on screen, and to the first hint."""

import argparse
import statistics
import time

from harness.terminal import Terminal, scratch_home


def launch(board: str, home: str) -> tuple[float, float]:
    with Terminal(["--board", board, "--hint", "--new"], TUI2048_HOME=home) as terminal:
        terminal.expect(r"\? help")
        painted = time.perf_counter()
        terminal.expect(r"\d\s+(best|proven)")
        return painted - terminal.launched, time.perf_counter() - terminal.launched


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--board", default="3x3")
    parser.add_argument("--runs", type=int, default=7)
    options = parser.parse_args()
    with scratch_home() as home:
        launch(options.board, home)  # Builds the table and compiles, if need be.
        runs = [launch(options.board, home) for _ in range(options.runs)]
    for name, times in zip(("board on screen", "first hint"), zip(*runs, strict=True), strict=True):
        print(f"{name:16} median {statistics.median(times):.2f} s, slowest {max(times):.2f} s")


if __name__ == "__main__":
    main()
