"""Saves a game as it is played, and resumes it later."""

import contextlib
import os
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Literal, TypeAlias

from tui2048.db.support.errors import InputError
from tui2048.formats import saved_game
from tui2048.formats.decoding import decode_text
from tui2048.formats.games import MAX_BYTES
from tui2048.formats.saved_game import SavedGame
from tui2048.game.aid import Aid
from tui2048.game.daily import daily_date
from tui2048.game.game import Game
from tui2048.game.record import Step, Turn
from tui2048.solver.rules.board import Board, Move, Position
from tui2048.solver.rules.goals import goal_name
from tui2048.storage.game_file import GameFile
from tui2048.storage.saved_games import new_game_path, saved_game_paths

WantedGoal: TypeAlias = int | Literal["any"] | None
"""The goal of a game to resume. None asks for a game that is played for points."""


class OtherGameError(InputError):
    """The game is sound, but is over, is in use, or has another board or goal than is wanted."""


class AutosavedGame:
    """Changes reach the disk at `save`, so that autoplay can write many moves at once."""

    def __init__(self, game: Game, file: GameFile, aids: frozenset[Aid]) -> None:
        self.game = game
        self.file = file
        self.aids = aids
        self.day = daily_date(game)
        """The date whose daily game this is, if any."""
        self._is_worth_saving = bool(game.steps or aids - {Aid.ALONG})

    @classmethod
    def new(
        cls,
        start: Board | Position,
        seed: int | None = None,
        goal: int | None = None,
        is_along: bool = False,
    ) -> "AutosavedGame":
        game, started = Game(start, seed, goal=goal), datetime.now().astimezone()
        aids = frozenset([Aid.ALONG] if is_along else [])
        if isinstance(start, Position) and not (is_along and start.is_opening):
            aids |= {Aid.EDITED}
        file = GameFile(new_game_path(game.start.board, started, daily_date(game)))
        header = saved_game.format_saved_game(SavedGame(game.record, started, aids, game.seed))
        file.begin_with(header.encode("ascii"))
        return cls(game, file, aids)

    def add_aid(self, aid: Aid) -> None:
        if aid not in self.aids:
            self.aids |= {aid}
            self.file.add(saved_game.aid_line(aid))

    def play(self, move: Move, time_ms: int | None = None) -> Step | None:
        return self._record(self.game.play(move, time_ms=time_ms), time_ms)

    def play_turn(self, turn: Turn, time_ms: int | None = None) -> Step | None:
        return self._record(self.game.play_turn(turn, time_ms=time_ms), time_ms)

    def redo(self) -> Step | None:
        return self._record(self.game.redo(), None)

    def undo(self) -> Step | None:
        if step := self.game.undo():
            self.aids |= {Aid.UNDO}
            self.file.add(saved_game.UNDO_LINE)
        return step

    def resume(self) -> None:
        """Make this the game that a launch resumes, even if it was given up."""
        self.file.add(saved_game.RESUME_LINE)

    def save(self) -> None:
        """Never fails: see `file.problem`. An untouched opening gets no file."""
        if self._is_worth_saving:
            self.file.save()

    def close(self, give_up: bool = False) -> None:
        """A game that is given up stays saved, but a launch does not resume it."""
        if give_up and not self.game.is_over:
            self.file.add(saved_game.END_LINE)
        self.save()
        self.file.close(remove_lock=self.game.is_over)

    def _record(self, step: Step | None, time_ms: int | None) -> Step | None:
        if step:
            self._is_worth_saving = True
            self.file.add(
                saved_game.turn_line(step.turn, step.before.width, time_ms, step.is_known)
            )
            if self.game.is_over:
                self.file.add(saved_game.END_LINE)
        return step


def resume_game(
    board: Board | None,
    warn: Callable[[str], None],
    goal: WantedGoal = "any",
    only_along: bool = False,
) -> AutosavedGame | None:
    """The last unfinished game, on `board` if given, that no other instance is playing."""
    for index, path in enumerate(saved_game_paths()):
        if _has_ended(path):
            continue
        try:
            autosave = open_game(path, board, goal)
            if Aid.ALONG in autosave.aids or not only_along:
                return autosave
            autosave.file.close(remove_lock=False)
        except OtherGameError:
            continue
        except InputError as error:
            # An older game was already reported when it was the latest.
            if index == 0:
                warn(f"Cannot resume {path.name}: {error}")
    return None


def open_game(path: Path, board: Board | None = None, goal: WantedGoal = "any") -> AutosavedGame:
    """Claim an unfinished game, to play on. Raises InputError with the reason why not."""
    file = GameFile(path)
    if not file.claim():
        raise OtherGameError("another tui2048 is playing it")
    with contextlib.ExitStack() as on_failure:
        on_failure.callback(file.close, remove_lock=False)
        try:
            autosave = _load(file, board, goal)
        except OSError as error:
            raise InputError(error.strerror or str(error)) from None
        on_failure.pop_all()
    return autosave


def _has_ended(path: Path) -> bool:
    """Reads only the file's end, so that thousands of finished games do not slow the launch."""
    with contextlib.suppress(OSError), path.open("rb") as file:
        file.seek(-16, os.SEEK_END)
        return file.read().rstrip().endswith(b"\nend")
    return False


def _aim(goal: int | None) -> str:
    return goal_name(goal) if goal else "points"


def _load(file: GameFile, board: Board | None, goal: WantedGoal) -> AutosavedGame:
    if file.path.stat().st_size > MAX_BYTES:
        raise InputError("it is far larger than any game")
    data = file.path.read_bytes()
    text = decode_text(data)
    stored = saved_game.parse_saved_game(text)
    record = stored.record
    if board not in (None, record.start.board):
        raise OtherGameError(f"it is on {record.start.board}, not {board}")
    if goal != "any" and not stored.states_goal:
        record = replace(record, goal=goal)
    if goal != "any" and goal != record.goal:
        raise OtherGameError(f"it is played for {_aim(record.goal)}, not {_aim(goal)}")
    game = Game.from_record(record, stored.seed)
    if game.is_over:
        raise OtherGameError("it is over")
    current = saved_game.in_current_version(text, game.goal).encode("ascii")
    file.begin_with(current, replace=current != data)
    return AutosavedGame(game, file, stored.aids)
