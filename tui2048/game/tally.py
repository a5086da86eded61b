# COMPAT: the whole module.
from pathlib import Path

from tui2048.game.running_mean import RunningMean
from tui2048.storage.autoplay_games import RECENT_GAMES, AutoplayGames

KEPT_GAMES = RECENT_GAMES


class Tally:
    def __init__(self) -> None:
        self._results, self._files = RunningMean(), AutoplayGames()

    @property
    def games(self) -> int:
        return self._results.count

    @property
    def mean(self) -> float:
        return self._results.mean

    @property
    def error(self) -> float | None:
        return self._results.standard_error

    def add(self, result: float, score: int, path: Path) -> None:
        self._results.add(result)
        self._files.add(score, path)
