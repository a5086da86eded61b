"""How far a long run has got. No numba here."""

import time
from collections import deque
from collections.abc import Callable
from enum import StrEnum
from typing import NamedTuple

_RATE_WINDOW = 30.0  # Seconds.


class Stage(StrEnum):
    WAITING = "waiting"
    """For another process that is doing the same job."""
    COMPILING = "compiling"
    FORWARD = "forward"
    BACKWARD = "backward"


class Progress(NamedTuple):
    stage: Stage
    fraction: float = 0.0
    """Of the whole job. Like the time left, it rests on a forecast."""
    age: int | None = None
    rate: float | None = None
    """Afterstates a second."""
    seconds_left: float | None = None


Report = Callable[[Progress], None]


def ignore_progress(_: Progress) -> None:
    pass


class Meter:
    """Works out the rate and the time left from the recent past of one stage."""

    def __init__(self, stage: Stage, report: Report) -> None:
        self._stage = stage
        self._report = report
        self._afterstates = 0
        self._samples: deque[tuple[float, float, int]] = deque()

    def advance(self, age: int, afterstates: int, fraction: float) -> None:
        now = time.monotonic()
        self._afterstates += afterstates
        self._samples.append((now, fraction, self._afterstates))
        while len(self._samples) > 2 and now - self._samples[1][0] > _RATE_WINDOW:
            self._samples.popleft()
        then, fraction_then, afterstates_then = self._samples[0]
        rate = seconds_left = None
        if now > then and fraction > fraction_then:
            rate = (self._afterstates - afterstates_then) / (now - then)
            seconds_left = (1 - fraction) * (now - then) / (fraction - fraction_then)
        self._report(Progress(self._stage, fraction, age, rate, seconds_left))
