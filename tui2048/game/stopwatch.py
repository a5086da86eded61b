"""Measures how long a player thinks."""

import time


class Stopwatch:
    def __init__(self) -> None:
        self._counted = 0.0
        self._running_since: float | None = time.monotonic()

    @property
    def milliseconds(self) -> int:
        return round(1000 * self._seconds())

    def restart(self) -> None:
        self._counted, self._running_since = 0.0, time.monotonic()

    def pause(self) -> None:
        self._counted, self._running_since = self._seconds(), None

    def resume(self) -> None:
        self._counted, self._running_since = self._seconds(), time.monotonic()

    def _seconds(self) -> float:
        since = self._running_since
        return self._counted + (0.0 if since is None else time.monotonic() - since)
