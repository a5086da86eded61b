"""Saves a game as it is played, and resumes it later."""

import contextlib
import os
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from tui2048.db.support.errors import InputError
from tui2048.formats import saved_game
from tui2048.formats.decoding import decode_text
from tui2048.formats.games import MAX_BYTES
from tui2048.formats.saved_game import SavedGame
from tui2048.game.aid import Aid
from tui2048.game.game import Game
from tui2048.game.record import Step
from tui2048.solver.rules.board import Board, Move, Position
from tui2048.storage.game_file import GameFile
from tui2048.storage.saved_games import new_game_path, saved_game_paths


class AutosavedGame:
    """Changes reach the disk at `save`, so that autoplay can write many moves at once."""

    def __init__(self, game: Game, file: GameFile, aids: frozenset[Aid]) -> None:
        self.game = game
        self.file = file
        self.aids = aids
        self._is_worth_saving = bool(game.steps) or Aid.EDITED in aids

    @classmethod
    def new(cls, start: Board | Position, seed: int | None = None) -> "AutosavedGame":
        game, started = Game(start, seed), datetime.now().astimezone()
        aids = frozenset([Aid.EDITED] if isinstance(start, Position) else [])
        file = GameFile(new_game_path(game.start.board, started))
        header = saved_game.format_saved_game(SavedGame(game.record, started, aids, game.seed))
        file.begin_with(header.encode("ascii"))
        return cls(game, file, aids)

    def add_aid(self, aid: Aid) -> None:
        if aid not in self.aids:
            self.aids |= {aid}
            self.file.add(saved_game.aid_line(aid))

    def play(self, move: Move) -> Step | None:
        return self._record(self.game.play(move))

    def redo(self) -> Step | None:
        return self._record(self.game.redo())

    def undo(self) -> Step | None:
        if step := self.game.undo():
            self.aids |= {Aid.UNDO}
            self.file.add(saved_game.UNDO_LINE)
        return step

    def save(self) -> None:
        """Never fails: see `file.problem`. An untouched opening gets no file."""
        if self._is_worth_saving:
            self.file.save()

    def close(self, give_up: bool = False) -> None:
        """A game that is given up stays saved, but is not resumed."""
        if give_up and not self.game.is_over:
            self.file.add(saved_game.END_LINE)
        self.save()
        self.file.close(remove_lock=give_up or self.game.is_over)

    def _record(self, step: Step | None) -> Step | None:
        if step:
            self._is_worth_saving = True
            self.file.add(saved_game.turn_line(step.turn, step.before.width))
            if self.game.is_over:
                self.file.add(saved_game.END_LINE)
        return step


def resume_game(board: Board | None, warn: Callable[[str], None]) -> AutosavedGame | None:
    """The last unfinished game, on `board` if given, that no other instance is playing."""
    for index, path in enumerate(saved_game_paths()):
        if _has_ended(path):
            continue
        file = GameFile(path)
        if not file.claim():
            continue
        try:
            resumed = _load(file)
            if not resumed.game.is_over and board in (None, resumed.game.start.board):
                return resumed
        except (InputError, OSError) as error:
            # An older game was already reported when it was the latest.
            if index == 0:
                warn(f"Cannot resume {path.name}: {error}")
        file.close(remove_lock=False)
    return None


def _has_ended(path: Path) -> bool:
    """Reads only the file's end, so that thousands of finished games do not slow the launch."""
    with contextlib.suppress(OSError), path.open("rb") as file:
        file.seek(-16, os.SEEK_END)
        return file.read().rstrip().endswith(b"\nend")
    return False


def _load(file: GameFile) -> AutosavedGame:
    if file.path.stat().st_size > MAX_BYTES:
        raise InputError("it is far larger than any game")
    data = file.path.read_bytes()
    text = decode_text(data)
    stored = saved_game.parse_saved_game(text)
    game = Game.from_record(stored.record, stored.seed)
    if data == text.encode("ascii", "replace") and data.endswith(b"\n"):
        file.begin_with(data)
    else:
        file.begin_with(saved_game.format_saved_game(stored).encode("ascii"), replace=True)
    return AutosavedGame(game, file, stored.aids)
