"""Limits how many of autoplay's games stay saved: it can finish thousands in an hour."""

import contextlib
from collections import deque
from pathlib import Path
from typing import NamedTuple

RECENT_GAMES = 20


class _FinishedGame(NamedTuple):
    score: int
    path: Path


class AutoplayGames:
    """Keeps the files of the most recent games and of the best older one, and deletes the rest."""

    def __init__(self) -> None:
        self._recent: deque[_FinishedGame] = deque()
        self._best: _FinishedGame | None = None

    def add(self, score: int, path: Path) -> None:
        self._recent.append(_FinishedGame(score, path))
        if len(self._recent) > RECENT_GAMES:
            self._keep_if_best(self._recent.popleft())

    def _keep_if_best(self, game: _FinishedGame) -> None:
        if self._best is None:
            self._best = game
            return
        worse, self._best = sorted((game, self._best))
        with contextlib.suppress(OSError):
            worse.path.unlink()
