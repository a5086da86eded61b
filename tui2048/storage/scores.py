"""Best scores, best times and the daily games that were finished (see docs/game-format.md)."""

import contextlib
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path

from tui2048.db.support.errors import Tui2048Error
from tui2048.db.support.files import rename
from tui2048.db.support.locations import data_dir
from tui2048.solver.rules.board import Board
from tui2048.storage.documents import UnreadableFileError, read_document, write_document, write_lock

VERSION = 2

_BETTER = {"unaided": max, "aided": max, "times_ms": min, "daily": max}
"""Each part of the file has numbers by name. This picks the one to keep of two."""


def scores_path() -> Path:
    return data_dir() / "scores.json"


class BestScores:
    """The first problem with the file goes to `warn`. The scores are still kept in memory."""

    def __init__(self, warn: Callable[[str], None]) -> None:
        self._warn = warn
        self._has_warned = False
        self._best: dict[str, dict[str, int]] = {kind: {} for kind in _BETTER}
        self._has_news = False
        try:
            self._merge_stored()
        except Tui2048Error as error:
            self._warn_once(f"Not every best score is shown: {error}")

    def get(self, board: Board, aided: bool) -> int:
        return self._best["aided" if aided else "unaided"].get(str(board), 0)

    def record(self, board: Board, aided: bool, score: int) -> bool:
        """Whether the score is a new best."""
        if score <= self.get(board, aided):
            return False
        self._note("aided" if aided else "unaided", str(board), score)
        self.save()
        return score == self.get(board, aided)

    def time_ms(self, board: Board, tile: int) -> int | None:
        """The least time in which an unaided game made the tile."""
        return self._best["times_ms"].get(f"{board} {tile}")

    def note_time(self, board: Board, tile: int, time_ms: int) -> None:
        """It reaches the disk at `save`, so that the move that makes the tile need not wait."""
        self._note("times_ms", f"{board} {tile}", time_ms)

    def daily_score(self, board: Board, day: date) -> int | None:
        return self._best["daily"].get(f"{day} {board}")

    def note_daily(self, board: Board, day: date, score: int) -> None:
        self._note("daily", f"{day} {board}", score)

    def streak(self, day: date) -> int:
        """The days in a row whose game was finished, on any board. There is time yet for `day`."""
        days = {name.partition(" ")[0] for name in self._best["daily"]}
        last, length = day if str(day) in days else day - timedelta(1), 0
        while str(last - timedelta(length)) in days:
            length += 1
        return length

    def save(self) -> None:
        """Store what was noted, if anything."""
        if self._has_news:
            try:
                self._store()
            except (Tui2048Error, OSError) as error:
                self._warn_once(f"Best scores are not being saved: {error}")
            self._has_news = False

    def _note(self, kind: str, name: str, number: int) -> None:
        old = self._best[kind].get(name)
        self._best[kind][name] = best = number if old is None else _BETTER[kind](old, number)
        self._has_news |= best != old

    def _store(self) -> None:
        path = scores_path()
        with write_lock(data_dir() / "locks" / "scores.lock"):
            try:
                self._merge_stored()
            except UnreadableFileError:
                with contextlib.suppress(OSError):
                    rename(path, path.with_suffix(".damaged"), sync=False)
            write_document(path, VERSION, self._best)

    def _merge_stored(self) -> None:
        """Takes each good score, before it raises for a bad one."""
        stored = read_document(scores_path(), VERSION)
        is_sound = True
        for kind, best in self._best.items():
            scores = stored.get(kind, {})
            for name, score in scores.items() if isinstance(scores, dict) else [(kind, None)]:
                if type(score) is int and score >= 0:
                    best[name] = _BETTER[kind](score, best.get(name, score))
                else:
                    is_sound = False
        if not is_sound:
            raise UnreadableFileError(
                f"{scores_path()} is damaged (a score is not a number from 0 up)"
            )

    def _warn_once(self, message: str) -> None:
        if not self._has_warned:
            self._has_warned = True
            self._warn(message)
