"""Runs a long job for a command: shows its progress, and stops at once on Ctrl-C."""

import argparse
import atexit
import gc
import json
import os
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from tui2048.cli.status_line import ProgressLine, write_status
from tui2048.solver.jobs.progress import Progress, Report, Stage
from tui2048.text.phrases import format_duration

Result = TypeVar("Result")

_STAGE_NAMES = {
    Stage.WAITING: "waiting for another tui2048 that is doing the same",
    Stage.COMPILING: "preparing kernels",
    Stage.SIZING: "sizing the corridor, by one trial after another",
    Stage.PLAYING: "playing",
    Stage.FORWARD: "finding positions",
    Stage.BACKWARD: "valuing positions",
    Stage.PATTERNS: "finding the patterns, once for this board",
    Stage.SWEEP: "sweeping",
}
_SECONDS_BETWEEN_UPDATES = {"bar": 0.1, "json": 0.1, "lines": 5.0, "none": 0.0}
_BAR_WIDTH = 12


def add_progress(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--progress",
        choices=list(_SECONDS_BETWEEN_UPDATES),
        help="how standard error shows progress (default: bar on a terminal, else lines)",
    )


def run_with_progress(
    title: str, job: Callable[[Report], Result], style: str | None = None, resumes: bool = True
) -> Result:
    """Run a job while showing its progress, and return its result.

    `job` must survive being interrupted at any point, because Ctrl-C ends the process there.
    """
    display = _Display(title, style or ("bar" if sys.stderr.isatty() else "lines"))
    outcome: Future[Result] = Future()
    _make_full_collections_rare()

    def work() -> None:
        try:
            outcome.set_result(job(display.show))
        except BaseException as error:
            outcome.set_exception(error)

    # The job gets its own thread: compiling or writing a checkpoint would delay Ctrl-C by seconds.
    try:
        threading.Thread(target=work, daemon=True).start()
        while not wait([outcome], timeout=0.2).done:
            pass
    except KeyboardInterrupt:
        display.close()
        if resumes:
            write_status("tui2048: stopped; the same command goes on from here\n")
        os._exit(130)
    display.close()
    return outcome.result()


def _make_full_collections_rare() -> None:
    """Compiling leaves millions of objects, and each full collection visits them all."""
    gc.set_threshold(*gc.get_threshold()[:2], 1000)
    atexit.register(gc.freeze)


class _Display:
    def __init__(self, title: str, style: str) -> None:
        self._title = title
        self._style = style
        self._line = ProgressLine()
        self._stage: Stage | None = None
        self._next_update = 0.0

    def show(self, progress: Progress) -> None:
        is_due = progress.stage is not self._stage or time.monotonic() >= self._next_update
        if self._style == "none" or not is_due:
            return
        self._stage = progress.stage
        self._next_update = time.monotonic() + _SECONDS_BETWEEN_UPDATES[self._style]
        if self._style == "json":
            write_status(json.dumps(progress._asdict()) + "\n")
        elif self._style == "lines":
            write_status(f"{self._title}: {_describe(progress)}\n")
        else:
            filled = round(_BAR_WIDTH * progress.fraction)
            self._line.show(f"{'█' * filled:░<{_BAR_WIDTH}} {_describe(progress)}")

    def close(self) -> None:
        self._style = "none"
        self._line.clear()


def _describe(progress: Progress) -> str:
    if progress.stage in (Stage.WAITING, Stage.COMPILING, Stage.PATTERNS):
        return _STAGE_NAMES[progress.stage]
    parts = [f"{progress.fraction:.0%} {_STAGE_NAMES[progress.stage]}"]
    if progress.age is not None:
        parts.append(f"age {progress.age}")
    if (rate := progress.rate) is not None and progress.seconds_left is not None:
        is_games = progress.stage is Stage.PLAYING
        parts.append(f"{rate:,.1f} games/s" if is_games else f"{rate / 1e6:.1f} M/s")
        parts.append(f"about {format_duration(progress.seconds_left)} left")
    return ", ".join(parts)
