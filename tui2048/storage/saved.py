"""The text of a saved game (see docs/game-format.md), and where saved games are."""

import contextlib
import os
import re
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from pathlib import Path

from tui2048.db.support.errors import InputError
from tui2048.db.support.locations import games_dir
from tui2048.game.record import Record, Turn
from tui2048.game.rules import Spawn
from tui2048.solver.rules.board import Move, Position

VERSION = 1
SUFFIX = ".txt"
UNDO_LINE = "undo\n"
END_LINE = "end\n"

_SIGNATURE = re.compile(r"\s*tui2048 game ([0-9]{1,9})\b")
_START = re.compile(r"[0-9]{1,5}([,/][0-9]{1,5}){3,11}")
_TURN = re.compile(r"(left|right|up|down) ([24]) ([a-d])([1-4])")
_COLUMNS = "abcd"


class Mark(StrEnum):
    """Help that a game had. Its score is counted apart."""

    HINTS = "hints"
    UNDO = "undo"
    AUTOPLAY = "autoplay"
    EDITED = "edited"


@dataclass(frozen=True, slots=True)
class SavedGame:
    record: Record
    """The moves that stand. `Record.steps` checks that they are legal."""
    started: datetime
    marks: frozenset[Mark] = frozenset()
    seed: int | None = None
    """Only for playing on: the record holds every spawn so far."""


def turn_line(turn: Turn, width: int) -> str:
    row, column = divmod(turn.spawn.cell, width)
    return f"{turn.move} {turn.spawn.tile} {_COLUMNS[column]}{row + 1}\n"


def mark_line(mark: Mark) -> str:
    return f"mark {mark}\n"


def format_saved_game(game: SavedGame) -> str:
    start = game.record.start
    return "".join(
        [
            f"tui2048 game {VERSION}\n",
            f"started {game.started.isoformat(timespec='seconds')}\n",
            f"start {start}\n",
            "" if game.seed is None else f"seed {game.seed}\n",
            *(mark_line(mark) for mark in Mark if mark in game.marks),
            *(turn_line(turn, start.width) for turn in game.record.turns),
        ]
    )


def is_saved_game(text: str) -> bool:
    return _SIGNATURE.match(text) is not None


def parse_saved_game(text: str) -> SavedGame:
    """Read a saved game, or raise InputError. A torn last line is left out."""
    signature = _SIGNATURE.match(text)
    if not signature:
        raise InputError("this is not a game saved by tui2048")
    if int(signature[1]) > VERSION:
        raise InputError(
            f"this game is in format {signature[1]}, from a newer tui2048; upgrade to read it"
        )
    lines = [" ".join(words) for line in text.splitlines() if (words := line.split())]
    if len(lines) < 3:
        raise InputError("the saved game is cut off before its first position")
    reader = _Reader(_parse_started(lines[1]), _parse_start(lines[2]))
    may_be_torn = not text.endswith(("\n", "\r"))
    for number, line in enumerate(lines[3:], 4):
        if not reader.take(line) and not (may_be_torn and number == len(lines)):
            raise InputError(f"move {len(reader.turns) + 1}: cannot read {line[:40]!r}")
    record = Record(reader.start, tuple(reader.turns))
    return SavedGame(record, reader.started, frozenset(reader.marks), reader.seed)


class _Reader:
    """Follows the lines after the header."""

    def __init__(self, started: datetime, start: Position) -> None:
        self.started, self.start = started, start
        self.turns: list[Turn] = []
        self.marks: set[Mark] = set()
        self.seed: int | None = None

    def take(self, line: str) -> bool:
        """False, and nothing changes, if the line makes no sense here."""
        word, _, rest = line.partition(" ")
        if turn := _TURN.fullmatch(line):
            column, row = _COLUMNS.index(turn[3]), int(turn[4]) - 1
            if column >= self.start.width:
                return False
            spawn = Spawn(row * self.start.width + column, int(turn[2]))
            self.turns.append(Turn(Move(turn[1]), spawn))
        elif line == "undo" and self.turns:
            self.turns.pop()
            self.marks.add(Mark.UNDO)
        elif word == "mark" and rest in tuple(Mark):
            self.marks.add(Mark(rest))
        elif word == "seed" and re.fullmatch(r"-?[0-9]{1,40}", rest):
            self.seed = int(rest)
        else:
            return line == "end"
        return True


def _parse_started(line: str) -> datetime:
    try:
        started = datetime.fromisoformat(line.removeprefix("started "))
        # Also proves that the time can be shown in this time zone.
        local = started.astimezone()
    except (ValueError, OverflowError, OSError):
        raise InputError(f"cannot read when the game started from {line[:40]!r}") from None
    return started if started.tzinfo else local


def _parse_start(line: str) -> Position:
    text = line.removeprefix("start ")
    rows = [row.split(",") for row in text.split("/")]
    if not _START.fullmatch(text) or len({len(row) for row in rows}) > 1:
        raise InputError(f"cannot read the first position from {line[:80]!r}")
    start = Position(tuple(int(tile) for row in rows for tile in row), len(rows[0]))
    start.check()
    return start


def saved_game_paths() -> list[Path]:
    """The most recently played first."""
    found = []
    with contextlib.suppress(OSError), os.scandir(games_dir()) as entries:
        for entry in entries:
            # Another instance may remove a file while we look.
            with contextlib.suppress(OSError):
                if entry.name.endswith(SUFFIX) and entry.is_file():
                    found.append((entry.stat().st_mtime_ns, entry.path))
    return [Path(path) for _, path in sorted(found, reverse=True)]
