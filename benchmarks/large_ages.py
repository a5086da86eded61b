"""Both passes and the table writer, on a window of real 4x3 ages. Not on Windows.

The window starts where a count has got to, so the first run for an age takes as long as
`db count` does. Nothing is scored beyond the window, which changes the values but not the work.
"""

import argparse
import contextlib
import resource
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from tui2048.db.tables.layout import KEYS, MOVES, VALUES
from tui2048.db.tables.sections import Section
from tui2048.db.tables.stream_index import new_index
from tui2048.db.tables.stream_writer import StreamWriter
from tui2048.solver.build.count import CountSoFar, count_ages, count_folder
from tui2048.solver.passes.backward import BackwardPass
from tui2048.solver.passes.engine import Engine
from tui2048.solver.passes.forward import forward
from tui2048.solver.rules.board import Board
from tui2048.solver.tables.spec import TableSpec

BOARD = Board(4, 3)
WARM_UP = 2
"""Ages of each pass that are not timed: they fault memory in, and have less than a full load."""


class Window:
    def __init__(self, so_far: CountSoFar, ages: int, threads: int, folder: Path) -> None:
        self._so_far, self._first = so_far, so_far.next_age
        self._last = self._first + 2 * (ages + WARM_UP - 1)
        # Values in a window are small, so more fraction bits make them as wide as real ones.
        self._engine = Engine(TableSpec(BOARD, max_age=self._last, precision=18), threads)
        self._streams = {
            name: StreamWriter(folder / name, new_index(self._last))
            for name in (KEYS, VALUES, MOVES)
        }
        self._counts: dict[int, tuple[int, int]] = {}
        self.totals: defaultdict[str, float] = defaultdict(float)

    def _keys_of(self, age: int) -> Section:
        return self._so_far.keys_of(age) if age < self._first else self._streams[KEYS].read(age)

    @contextlib.contextmanager
    def _timing(self, name: str) -> Iterator[None]:
        wall, cpu = time.perf_counter(), time.process_time()
        shared = self._engine.workers.busy_seconds
        yield
        shared = self._engine.workers.busy_seconds - shared
        self.totals["serial"] += time.perf_counter() - wall - shared
        for stream in self._streams.values():
            stream.read(0)  # Waits for the writer's thread.
        self.totals[f"{name} wall"] += time.perf_counter() - wall
        self.totals[f"{name} cpu"] += time.process_time() - cpu

    def go_forward(self) -> None:
        ages = forward(self._engine, self._first, self._keys_of)

        def step() -> int:
            found = next(ages)
            self._streams[KEYS].append(found.age, found.keys)
            self._counts[found.age] = found.states, found.afterstates
            self.totals["key bits"] = found.keys.bits / found.afterstates
            return found.afterstates

        for _ in range(WARM_UP):
            step()
        with self._timing("forward"):
            while self._last not in self._counts:
                self.totals["forward afterstates"] += step()

    def go_backward(self) -> None:
        backward = BackwardPass(self._engine, self._last, self._keys_of)

        def step() -> int:
            age = backward.age
            values, moves, _ = backward.step()
            assert values
            self._streams[VALUES].append(age, values)
            self._streams[MOVES].append(age, moves)
            self.totals["move bits"] = moves.bits / self._counts[age][0]
            self.totals["value bits"] = values.bits / self._counts[age][1]
            return self._counts[age][1]

        for _ in range(WARM_UP):
            step()
        with self._timing("backward"):
            while backward.age >= self._first:
                self.totals["backward afterstates"] += step()

    def report(self) -> str:
        def each(kind: str) -> list[float]:
            passes = ("forward", "backward")
            return [
                1e9 * totals[f"{name} {kind}"] / totals[f"{name} afterstates"] for name in passes
            ]

        totals = self.totals
        serial = totals["serial"] / (totals["forward cpu"] + totals["backward cpu"])
        states, afterstates = self._counts[self._first]
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return (
            f"age {self._first}: {states:,} states, {afterstates:,} afterstates; "
            f"CPU {each('cpu')[0]:.0f} + {each('cpu')[1]:.0f} = {sum(each('cpu')):.0f} ns and "
            f"wall {sum(each('wall')):.0f} ns per afterstate, "
            f"{serial:.2%} serial; bits: keys {totals['key bits']:.2f}, "
            f"values {totals['value bits']:.1f}, moves {totals['move bits']:.2f} per state; "
            f"peak RAM {peak * (1 if sys.platform == 'darwin' else 1024) / 2**30:.2f} GiB"
        )

    def close(self) -> None:
        self._engine.close()
        for stream in self._streams.values():
            stream.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--after", type=int, default=350, help="the age to count up to first")
    parser.add_argument("--ages", type=int, default=3, help="how many to time")
    parser.add_argument("--threads", type=int, nargs="+", default=[1, 2])
    options = parser.parse_args()
    folder = count_folder(BOARD)
    if CountSoFar(BOARD, folder).next_age != options.after + 2:
        folder = folder.with_name(f"{folder.name}-to-{options.after}")
    count_ages(BOARD, options.after, folder=folder)
    for threads in options.threads:
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            window = Window(CountSoFar(BOARD, folder), options.ages, threads, Path(scratch))
            with contextlib.closing(window):
                window.go_forward()
                window.go_backward()
            noun = "thread" if threads == 1 else "threads"
            print(f"{threads} {noun}, {window.report()}", flush=True)


if __name__ == "__main__":
    main()
