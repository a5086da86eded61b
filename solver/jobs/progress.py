"""How far a long run has got. No numba here."""

import time
from collections import deque
from collections.abc import Callable
from enum import StrEnum
from typing import NamedTuple

_LEAST_WINDOW, _RATE_WINDOW = 1.0, 30.0  # Seconds.
_LEAST_SHARE = 0.002
"""The first steps of a job compile kernels, so their pace says nothing of the time left."""


class Stage(StrEnum):
    WAITING = "waiting"
    """Waiting for another process that is doing the same job."""
    COMPILING = "compiling"
    SIZING = "sizing"
    """Trying corridors, to find the widest that fits the budget."""
    FORWARD = "forward"
    BACKWARD = "backward"
    PATTERNS = "patterns"
    """Finding the patterns that a sweep needs, once for a board."""
    SWEEP = "sweep"
    PLAYING = "playing"


class Progress(NamedTuple):
    stage: Stage
    fraction: float = 0.0
    """The share of the whole job that is done. Like the time left, it rests on a forecast."""
    age: int | None = None
    rate: float | None = None
    """Afterstates, or games, per second."""
    seconds_left: float | None = None


Report = Callable[[Progress], None]


def ignore_progress(_: Progress) -> None:
    pass


class Meter:
    """Works out the rate and the time left from the recent past of one stage."""

    def __init__(self, stage: Stage, report: Report) -> None:
        self._stage = stage
        self._report = report
        self._items = 0
        self._began = time.monotonic()
        self._samples: deque[tuple[float, float, int]] = deque()

    def advance(self, age: int | None, items: int, fraction: float) -> None:
        now, fraction = time.monotonic(), float(fraction)
        self._items += items
        self._samples.append((now, fraction, self._items))
        while len(self._samples) > 2 and now - self._samples[1][0] > _RATE_WINDOW:
            self._samples.popleft()
        then, fraction_then, items_then = self._samples[0]
        rate = seconds_left = None
        if now - then >= _LEAST_WINDOW and fraction > fraction_then:
            rate = (self._items - items_then) / (now - then)
            if fraction >= _LEAST_SHARE or then - self._began > _RATE_WINDOW:
                seconds_left = (1 - fraction) * (now - then) / (fraction - fraction_then)
        self._report(Progress(self._stage, fraction, age, rate, seconds_left))
