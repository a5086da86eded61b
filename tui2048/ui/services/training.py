"""The player's progress in training while the app runs."""

import random
from collections.abc import Callable
from typing import TypeAlias

from tui2048.db.support.errors import InputError, Tui2048Error
from tui2048.game.rules import legal_moves
from tui2048.solver.rules.board import Position
from tui2048.storage.drill_progress import ProgressFile
from tui2048.training.progress import TrainingProgress
from tui2048.ui.services.background import in_background

Change: TypeAlias = Callable[[TrainingProgress], None]


class Training:
    """A change is saved before it is shown. If that fails, it is tried again with the next."""

    def __init__(self, warn: Callable[[str], None]) -> None:
        self.progress = TrainingProgress()
        self._file, self._warn = ProgressFile(), warn
        self._unsaved: list[Change] = []
        self._has_warned = False

    def new_rng(self) -> random.Random:
        """Drawn from the global generator, so that a test can seed it."""
        return random.Random(random.getrandbits(64))

    async def reload(self) -> None:
        """Take in what other instances have stored."""
        try:
            await in_background(self._file.load)
            progress = self._file.load()  # Quick now, and has any change that was made meanwhile.
        except (Tui2048Error, OSError) as error:
            self._warn_once(error)
        else:
            self._apply_unsaved(progress)
            self.progress = progress

    def record(self, change: Change) -> None:
        self._unsaved.append(change)
        if not self.save():
            change(self.progress)

    def save(self) -> bool:
        """Store any changes that are not stored yet. False if that fails."""
        try:
            if self._unsaved:
                self.progress = self._file.update(self._apply_unsaved)
        except (Tui2048Error, OSError) as error:
            self._warn_once(error)
            return False
        self._unsaved, self._has_warned = [], False
        return True

    def add_position(self, position: Position, goal: int | None) -> bool:
        """Whether it was saved too. Raises InputError unless there is a move to choose."""
        position.check()
        if goal:
            position.board.check_goal(goal)
        if len(legal_moves(position)) < 2:
            raise InputError("there is no choice of move here")
        self.record(lambda progress: progress.add_position(position, goal))
        return not self._unsaved

    def _apply_unsaved(self, progress: TrainingProgress) -> None:
        for change in self._unsaved:
            change(progress)

    def _warn_once(self, error: Exception) -> None:
        if not self._has_warned:
            self._has_warned = True
            self._warn(f"Progress is not being saved: {error}")
