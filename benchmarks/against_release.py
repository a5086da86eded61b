"""The ways of asking, paired with a release: `python -m benchmarks.against_release PYTHON`.

PYTHON has that release installed. The two versions take turns, each in a home of its own, and each
figure is the least of its turns, since a busy host only ever adds time.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from benchmarks.analysis import best_play
from benchmarks.key_latency import own_home
from harness.terminal import Terminal
from tui2048.formats.verse import write_new
from tui2048.solver.rules.board import Board

_PROBE_MANY = """
import time, numpy as np, tui2048
table = tui2048.open_table("3x3")
tiles = np.concatenate([table.afterstates(age)[0] for age in range(100, 900, 50)]).reshape(-1, 9)
tiles[np.arange(len(tiles)), tiles.argmin(axis=1)] = 2
tiles = np.random.default_rng(0).permutation(tiles)
table.probe_many(tiles[:2])
began = time.process_time()
table.probe_many(tiles)
print(time.process_time() - began)
"""
_FIRST_RUN_SECONDS = 600


class Version(NamedTuple):
    python: str
    home: str

    def output(self, *arguments: str) -> str:
        is_checkout = self.python == sys.executable
        command = [self.python, *([] if is_checkout else ["-P"]), *arguments]
        environment = os.environ | {"TUI2048_HOME": self.home}
        return subprocess.check_output(
            command, env=environment, stderr=subprocess.DEVNULL, text=True
        )

    def seconds_for(self, command: str) -> float:
        began = time.perf_counter()
        self.output("-m", "tui2048", *command.split())
        return time.perf_counter() - began

    def terminal(self, command: str) -> Terminal:
        program = (
            None if self.python == sys.executable else str(Path(self.python).with_name("tui2048"))
        )
        return Terminal(command.split(), program=program, TUI2048_HOME=self.home)


def first_hint(version: Version) -> float:
    with version.terminal("--hint --new") as terminal:
        terminal.expect(r"\d\s+best", _FIRST_RUN_SECONDS)
        return time.perf_counter() - terminal.launched


def autoplay(version: Version) -> float:
    """Seconds for 10,000 moves, at the best rate of five reports."""
    with version.terminal("autoplay --seed 1 --speed max") as terminal:
        reports = [terminal.expect(r"([\d,]+) moves/s")[1] for _ in range(5)]
    return 10_000 / max(int(rate.replace(",", "")) for rate in reports)


def jobs(games: str) -> dict[str, Callable[[Version], float]]:
    def command(line: str) -> Callable[[Version], float]:
        return lambda version: version.seconds_for(line)

    return {
        "probe_many": lambda version: float(version.output("-c", _PROBE_MANY)),
        "simulate": command("simulate --games 3000 --seed 1"),
        "simulate-4x3": command("simulate --board 4x3 --games 10 --seed 1"),
        "analyze": command(f"analyze {games}"),
        "launch": first_hint,
        "autoplay": autoplay,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python")
    parser.add_argument("--only", nargs="+", choices=jobs(""), default=list(jobs("")))
    parser.add_argument("--turns", type=int, default=4, help="the first may build and compile")
    options = parser.parse_args()
    with own_home() as ours, own_home() as theirs, tempfile.TemporaryDirectory() as games:
        if "analyze" in options.only:
            for number, record in enumerate(islice(best_play(Board(3, 3)), 40)):
                Path(games, f"{number}.vrs").write_text(write_new(record), encoding="utf-8")
        versions = Version(sys.executable, ours), Version(options.python, theirs)
        for name in options.only:
            turns = [[jobs(games)[name](each) for each in versions] for _ in range(options.turns)]
            own, other = map(min, zip(*turns, strict=True))
            print(
                f"{name:14}{own:7.2f} s against {other:.2f} s: {own / other - 1:+.0%}", flush=True
            )


if __name__ == "__main__":
    main()
