"""Our own format for saved games (see docs/game-format.md)."""

import re
from dataclasses import dataclass
from datetime import datetime

from tui2048.db.support.errors import InputError
from tui2048.game.aid import Aid
from tui2048.game.record import Record, Turn
from tui2048.game.rules import Spawn
from tui2048.solver.rules.board import Move, Position

VERSION = 3
UNDO_LINE = "undo\n"
END_LINE = "end\n"
RESUME_LINE = "resume\n"

_SIGNATURE = re.compile(r"\s*tui2048 game ([0-9]{1,9})\b")
_START = re.compile(r"[0-9]{1,5}([,/][0-9]{1,5}){3,11}")
_GOAL = re.compile(r"goal ([0-9]{1,5})")
_TURN = re.compile(r"(left|right|up|down)(\??) ([24]) ([a-d])([1-4])(?: ([0-9]{1,12})ms)?")
_COLUMNS = "abcd"


@dataclass(frozen=True, slots=True)
class SavedGame:
    record: Record
    """The moves that were not undone. `Record.steps` checks that they are legal."""
    started: datetime
    aids: frozenset[Aid] = frozenset()
    seed: int | None = None
    """The seed of later spawns. The record holds every spawn so far."""
    states_goal: bool = True
    """False for version 1, where a record with no goal may have been played for one."""


def turn_line(turn: Turn, width: int, time_ms: int | None, is_known: bool) -> str:
    row, column = divmod(turn.spawn.cell, width)
    time = "" if time_ms is None else f" {time_ms}ms"
    doubt = "" if is_known else "?"
    return f"{turn.move}{doubt} {turn.spawn.tile} {_COLUMNS[column]}{row + 1}{time}\n"


def aid_line(aid: Aid) -> str:
    return f"mark {aid}\n"


def format_saved_game(game: SavedGame) -> str:
    record = game.record
    lines = [_header(game.started, record.start, record.goal)]
    if game.seed is not None:
        lines.append(f"seed {game.seed}\n")
    lines += [aid_line(aid) for aid in Aid if aid in game.aids]
    for number, (turn, time_ms) in enumerate(zip(record.turns, record.times_ms, strict=True), 1):
        is_known = number not in record.unknown_moves
        lines.append(turn_line(turn, record.start.width, time_ms, is_known))
    return "".join(lines)


def _header(started: datetime, start: Position, goal: int | None) -> str:
    return (
        f"tui2048 game {VERSION}\n"
        f"started {started.isoformat(timespec='seconds')}\n"
        f"start {start}\n" + (f"goal {goal}\n" if goal else "")
    )


def is_saved_game(text: str) -> bool:
    return _SIGNATURE.match(text) is not None


def parse_saved_game(text: str) -> SavedGame:
    """Read a saved game, or raise InputError. A torn last line is left out."""
    reader = _read(text)
    record = Record(
        reader.start,
        tuple(reader.turns),
        goal=reader.goal,
        times_ms=tuple(reader.times_ms),
        unknown_moves=frozenset(reader.unknown_moves),
    )
    return SavedGame(
        record, reader.started, frozenset(reader.aids), reader.seed, states_goal=reader.version > 1
    )


def in_current_version(text: str, goal: int | None) -> str:
    """A saved game with this goal, ready to be appended to. It keeps the undone moves too."""
    reader = _read(text)
    header = _header(reader.started, reader.start, goal)
    return header + "".join(f"{line}\n" for line in reader.lines)


def _read(text: str) -> "_LineReader":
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
    reader = _LineReader(int(signature[1]), _parse_started(lines[1]), _parse_start(lines[2]))
    body = lines[3:]
    if body and (goal := _GOAL.fullmatch(body[0])):
        reader.goal = int(goal[1])
        reader.start.board.check_goal(reader.goal)
        del body[0]
    may_be_torn = not text.endswith(("\n", "\r"))
    for number, line in enumerate(body, 1):
        if reader.read_line(line):
            reader.lines.append(line)
        elif not (may_be_torn and number == len(body)):
            raise InputError(f"move {len(reader.turns) + 1}: cannot read {line[:40]!r}")
    return reader


class _LineReader:
    """Reads the lines after the header."""

    def __init__(self, version: int, started: datetime, start: Position) -> None:
        self.version = version
        self.started = started
        self.start = start
        self.goal: int | None = None
        self.lines: list[str] = []
        self.turns: list[Turn] = []
        self.times_ms: list[int | None] = []
        self.unknown_moves: set[int] = set()
        self.aids: set[Aid] = set()
        self.seed: int | None = None

    def read_line(self, line: str) -> bool:
        """Apply a line. False, and nothing changes, if it is not valid here."""
        word, _, rest = line.partition(" ")
        if turn := _TURN.fullmatch(line):
            move, doubt, tile, letter, digit, time_ms = turn.groups()
            column, row = _COLUMNS.index(letter), int(digit) - 1
            if column >= self.start.width:
                return False
            self.turns.append(Turn(Move(move), Spawn(row * self.start.width + column, int(tile))))
            self.times_ms.append(int(time_ms) if time_ms else None)
            if doubt:
                self.unknown_moves.add(len(self.turns))
        elif line == "undo" and self.turns:
            self.unknown_moves.discard(len(self.turns))
            self.turns.pop()
            self.times_ms.pop()
            self.aids.add(Aid.UNDO)
        elif word == "mark" and rest in tuple(Aid):
            self.aids.add(Aid(rest))
        elif word == "seed" and re.fullmatch(r"-?[0-9]{1,40}", rest):
            self.seed = int(rest)
        else:
            return line in ("end", "resume")
        return True


def _parse_started(line: str) -> datetime:
    try:
        started = datetime.fromisoformat(line.removeprefix("started "))
        # Also checks that the time can be shown in this time zone.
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
