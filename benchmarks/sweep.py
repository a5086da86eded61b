"""The sweep on windows of 4x3 ages, and what they project for the whole. Not on Windows.

A window starts from made-up values, which changes its results but not its work. With --against,
this file is also run by another Python, which has an earlier version installed, turn by turn.
"""

import argparse
import contextlib
import os
import resource
import subprocess
import sys
import time
from pathlib import Path
from subprocess import PIPE
from typing import NamedTuple

import numpy as np

from tui2048.solver.jobs.progress import ignore_progress
from tui2048.solver.rules.board import Board
from tui2048.solver.sweep.closure import patterns_for
from tui2048.solver.sweep.cost import age_costs
from tui2048.solver.sweep.kept import Kept
from tui2048.solver.sweep.space import Space
from tui2048.solver.sweep.sweep import Sweep

BOARD = Board(4, 3)


class Timing(NamedTuple):
    cpu: float
    wall: float
    serial: float
    values: int


def time_window(space: Space, first_age: int, ages: int, threads: int) -> Timing:
    """One untimed age comes first, to compile the kernels and make the lanes."""
    timed = range(first_age, first_age - 2 * ages, -2)
    with contextlib.closing(Sweep(space, first_age + 2, timed[-1] - 2, threads)) as sweep:
        for values in sweep.restart_values:
            values[:] = 0
        sweep.step()
        cpu, wall, shared = time.process_time(), time.perf_counter(), sweep.workers.busy_seconds
        for _ in timed:
            sweep.step()
        cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
        serial = wall - (sweep.workers.busy_seconds - shared)
    return Timing(cpu, wall, serial, sum(map(space.size, timed)))


def projected_hours(space: Space, samples: int) -> tuple[float, float]:
    """CPU-hours and their standard error, from ages drawn in proportion to their forecast."""
    forecast = age_costs(BOARD, space.goal).seconds
    quantiles = (np.arange(samples) + 0.5) / samples
    half_ages = forecast.cumsum().searchsorted(quantiles * forecast.sum()).tolist()
    ratios = np.array(
        [time_window(space, 2 * half, 1, 1).cpu / forecast[half] for half in half_ages]
    )
    hours = ratios * forecast.sum() / 3600
    return float(hours.mean()), float(hours.std(ddof=1) / np.sqrt(samples))


def time_alone(options: argparse.Namespace) -> None:
    were_kept, wall, cpu = Kept.patterns(BOARD).size, time.perf_counter(), time.process_time()
    space = Space(BOARD, None, patterns_for(BOARD, max(options.threads), ignore_progress))
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    print(f"patterns {'read' if were_kept else 'found'} in {wall:.0f} s, with {cpu:.0f} s of CPU")
    for age in options.windows:
        for threads in options.threads:
            timing = time_window(space, age, options.ages, threads)
            print(
                f"age {age}, threads {threads}: CPU {timing.cpu:.2f} s, wall {timing.wall:.2f} s, "
                f"{1e9 * timing.cpu / timing.values:.1f} ns of CPU per value, "
                f"{timing.serial / timing.cpu:.2%} serial",
                flush=True,
            )
    if options.project:
        hours, error = projected_hours(space, options.project)
        print(f"the whole sweep, projected: {hours:.2f} ± {error:.2f} CPU-hours")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(f"peak RAM {peak * (1 if sys.platform == 'darwin' else 1024) / 1e9:.2f} GB")


def pair(python: str, options: argparse.Namespace) -> None:
    """Each version has a process that lives through all turns, and times a window when told to."""
    command = ["-P", __file__, "--serve", "--ages", str(options.ages)]
    environments = {sys.executable: {"PYTHONPATH": str(Path(__file__).parent.parent)}, python: {}}
    with contextlib.ExitStack() as stack:
        versions = [
            stack.enter_context(
                subprocess.Popen(
                    [each, *command], env=os.environ | more, stdin=PIPE, stdout=PIPE, text=True
                )
            )
            for each, more in environments.items()
        ]

        def seconds(version: subprocess.Popen[str], age: int) -> float:
            print(age, file=version.stdin, flush=True)
            return float(version.stdout.readline())

        for age in options.windows:
            turns = [[seconds(each, age) for each in versions] for _ in range(options.turns)]
            ours, theirs = np.median(turns, axis=0)
            ratios = " ".join(f"{other / own:.2f}" for own, other in turns)
            print(
                f"age {age}: CPU {ours:.2f} s against {theirs:.2f} s; times less: {ratios}",
                flush=True,
            )


def serve(ages: int) -> None:
    space = Space(BOARD, None, patterns_for(BOARD, 1, ignore_progress))
    for line in sys.stdin:
        print(time_window(space, int(line), ages, 1).cpu, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--windows", type=int, nargs="*", default=[2010, 4230, 6010])
    parser.add_argument("--ages", type=int, default=4, help="how many to time in a window")
    parser.add_argument("--threads", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--project", type=int, default=0, metavar="N", help="from so many ages")
    parser.add_argument("--against", metavar="PYTHON", help="pair with that Python's tui2048")
    parser.add_argument("--turns", type=int, default=3, help="of each version, with --against")
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.against:
        pair(options.against, options)
    elif options.serve:
        serve(options.ages)
    else:
        time_alone(options)


if __name__ == "__main__":
    main()
