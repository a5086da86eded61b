"""A game that is saved as it is played, and the way back to it."""

import contextlib
import os
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from tui2048.db.support.errors import InputError
from tui2048.decoding import decode_text
from tui2048.game.game import Game
from tui2048.game.record import Step
from tui2048.solver.rules.board import Board, Move, Position
from tui2048.storage import saved
from tui2048.storage.game_file import GameFile
from tui2048.storage.saved import Mark, SavedGame

_MOST_BYTES = 16_000_000


class KeptGame:
    """Changes reach the disk at `save`, so that autoplay can write many moves at once."""

    def __init__(self, game: Game, file: GameFile, marks: frozenset[Mark]) -> None:
        self.game, self.file, self.marks = game, file, marks
        self._worth_saving = bool(game.steps) or Mark.EDITED in marks

    @classmethod
    def new(cls, start: Board | Position, seed: int | None = None) -> "KeptGame":
        game, started = Game(start, seed), datetime.now().astimezone()
        marks = frozenset([Mark.EDITED] if isinstance(start, Position) else [])
        file = GameFile.new(game.start.board, started)
        header = saved.format_saved_game(SavedGame(game.record, started, marks, game.seed))
        file.begin_with(header.encode("ascii"))
        return cls(game, file, marks)

    def mark(self, mark: Mark) -> None:
        if mark not in self.marks:
            self.marks |= {mark}
            self.file.add(saved.mark_line(mark))

    def play(self, move: Move) -> Step | None:
        return self._keep(self.game.play(move))

    def redo(self) -> Step | None:
        return self._keep(self.game.redo())

    def undo(self) -> Step | None:
        if step := self.game.undo():
            self.marks |= {Mark.UNDO}
            self.file.add(saved.UNDO_LINE)
        return step

    def save(self) -> None:
        """Never fails: see `file.problem`. An untouched opening gets no file."""
        if self._worth_saving:
            self.file.save()

    def close(self, give_up: bool = False) -> None:
        """A game that is given up stays saved, but is not resumed."""
        if give_up and not self.game.is_over:
            self.file.add(saved.END_LINE)
        self.save()
        self.file.close(for_good=give_up or self.game.is_over)

    def _keep(self, step: Step | None) -> Step | None:
        if step:
            self._worth_saving = True
            self.file.add(saved.turn_line(step.turn, step.before.width))
            if self.game.is_over:
                self.file.add(saved.END_LINE)
        return step


def resume_game(board: Board | None, warn: Callable[[str], None]) -> KeptGame | None:
    """The last unfinished game, on `board` if given, that no other instance is playing."""
    for age, path in enumerate(saved.saved_game_paths()):
        if _has_ended(path):
            continue
        file = GameFile(path)
        if not file.claim():
            continue
        try:
            kept = _read(file)
            if not kept.game.is_over and board in (None, kept.game.start.board):
                return kept
        except (InputError, OSError) as error:
            # Only the latest is news: an older one has been told of before.
            if age == 0:
                warn(f"Cannot resume {path.name}: {error}")
        file.close(for_good=False)
    return None


def _has_ended(path: Path) -> bool:
    """From the tail alone, so that thousands of finished games do not slow the launch."""
    with contextlib.suppress(OSError), path.open("rb") as file:
        file.seek(-16, os.SEEK_END)
        return file.read().rstrip().endswith(b"\nend")
    return False


def _read(file: GameFile) -> KeptGame:
    if file.path.stat().st_size > _MOST_BYTES:
        raise InputError("it is far larger than any game")
    data = file.path.read_bytes()
    text = decode_text(data)
    stored = saved.parse_saved_game(text)
    game = Game.from_record(stored.record, stored.seed)
    if data == text.encode("ascii", "replace") and data.endswith(b"\n"):
        file.begin_with(data)
    else:
        file.begin_with(saved.format_saved_game(stored).encode("ascii"), replace=True)
    return KeptGame(game, file, stored.marks)
