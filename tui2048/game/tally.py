"""The results of the games that autoplay has played from start to end."""

import contextlib
import math
from collections import deque
from pathlib import Path

KEPT_GAMES = 20


class Tally:
    """Flat out, autoplay ends thousands of games an hour: the latest and the best stay saved."""

    def __init__(self) -> None:
        self.games = 0
        self.mean = 0.0
        self._squares = 0.0
        self._latest: deque[tuple[int, Path]] = deque()
        self._best: tuple[int, Path] | None = None

    @property
    def error(self) -> float | None:
        """The mean's standard error."""
        return math.sqrt(self._squares / (self.games - 1) / self.games) if self.games > 1 else None

    def add(self, result: float, score: int, path: Path) -> None:
        self.games += 1
        surprise = result - self.mean
        self.mean += surprise / self.games
        self._squares += surprise * (result - self.mean)
        self._latest.append((score, path))
        if len(self._latest) > KEPT_GAMES:
            self._retire(self._latest.popleft())

    def _retire(self, game: tuple[int, Path]) -> None:
        if self._best is None:
            self._best = game
            return
        (_, worse), self._best = sorted((game, self._best))
        with contextlib.suppress(OSError):
            worse.unlink()
