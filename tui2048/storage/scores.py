"""The best score on each board, unaided and aided (see docs/game-format.md)."""

import contextlib
from collections.abc import Callable
from pathlib import Path

from tui2048.db.support.errors import Tui2048Error
from tui2048.db.support.files import rename
from tui2048.db.support.locations import data_dir
from tui2048.solver.rules.board import Board
from tui2048.storage.documents import UnreadableFileError, read_document, write_document, write_lock

VERSION = 1


def scores_path() -> Path:
    return data_dir() / "scores.json"


class BestScores:
    """The first problem with the file goes to `warn`. The scores are still kept in memory."""

    def __init__(self, warn: Callable[[str], None]) -> None:
        self._warn = warn
        self._has_warned = False
        self._best: dict[str, dict[str, int]] = {"unaided": {}, "aided": {}}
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
        self._best["aided" if aided else "unaided"][str(board)] = score
        try:
            self._store()
        except (Tui2048Error, OSError) as error:
            self._warn_once(f"Best scores are not being saved: {error}")
        return score == self.get(board, aided)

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
            for board, score in scores.items() if isinstance(scores, dict) else [(kind, None)]:
                if type(score) is int:
                    best[board] = max(score, best.get(board, 0))
                else:
                    is_sound = False
        if not is_sound:
            raise UnreadableFileError(f"{scores_path()} is damaged (a score is not a number)")

    def _warn_once(self, message: str) -> None:
        if not self._has_warned:
            self._has_warned = True
            self._warn(message)
