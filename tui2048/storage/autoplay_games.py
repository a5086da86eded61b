"""Limits how many of autoplay's games stay saved: it can finish thousands in an hour."""

import contextlib
from collections import deque
from pathlib import Path
from typing import NamedTuple

from tui2048.storage.game_file import GameFile

RECENT_GAMES = 3


class _FinishedGame(NamedTuple):
    score: int
    path: Path
    size: int


class AutoplayGames:
    """Keeps the files of the most recent games and of the best older one, and deletes the rest."""

    def __init__(self) -> None:
        self._recent: deque[_FinishedGame] = deque()
        self._best: _FinishedGame | None = None

    def add(self, score: int, path: Path) -> None:
        """Call once autoplay has left a game that it played alone."""
        with contextlib.suppress(OSError):
            self._recent.append(_FinishedGame(score, path, path.stat().st_size))
        if len(self._recent) > RECENT_GAMES:
            self._keep_if_best(self._recent.popleft())

    def _keep_if_best(self, game: _FinishedGame) -> None:
        if self._best is None:
            self._best = game
            return
        worse, self._best = sorted((game, self._best))
        _delete_if_untouched(worse)


def _delete_if_untouched(game: _FinishedGame) -> None:
    """A game that someone has taken up since, here or in another instance, is theirs."""
    file = GameFile(game.path)
    if not file.claim():
        return
    with contextlib.suppress(OSError):
        if game.path.stat().st_size == game.size:
            game.path.unlink()
    file.close(remove_lock=not game.path.exists())
