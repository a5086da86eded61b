"""Moves per second of autoplay at top speed, drawn, judged and saved, as its screen reports."""

import argparse
import statistics
import time

from harness.terminal import Terminal, scratch_home

_RATE = r"([\d,]+) moves/s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--board", default="3x3")
    parser.add_argument("--seconds", type=float, default=10)
    options = parser.parse_args()
    arguments = ["autoplay", "--board", options.board, "--seed", "1", "--speed", "max"]
    rates = []
    with scratch_home() as home, Terminal(arguments, TUI2048_HOME=home) as terminal:
        terminal.expect(_RATE)
        began = time.perf_counter()
        while time.perf_counter() - began < options.seconds:
            rates.append(int(terminal.expect(_RATE)[1].replace(",", "")))
    print(f"median {statistics.median(rates):,.0f} moves/s, slowest second {min(rates):,}")


if __name__ == "__main__":
    main()
