"""The mean result of a series of games, updated as each one ends."""

import math


class RunningMean:
    """A mean and its standard error, kept by Welford's algorithm."""

    def __init__(self) -> None:
        self.count = 0
        self.mean = 0.0
        self._squared_deviations = 0.0

    @property
    def standard_error(self) -> float | None:
        if self.count < 2:
            return None
        return math.sqrt(self._squared_deviations / (self.count - 1) / self.count)

    def add(self, sample: float) -> None:
        self.count += 1
        deviation = sample - self.mean
        self.mean += deviation / self.count
        self._squared_deviations += deviation * (sample - self.mean)
