"""The folder of saved games."""

import contextlib
import hashlib
import os
import secrets
from datetime import date, datetime
from pathlib import Path

from tui2048.db.support.errors import InputError
from tui2048.db.support.locations import games_dir
from tui2048.formats.decoding import decode_text
from tui2048.formats.files import read_game
from tui2048.formats.saved_game import END_LINE, SavedGame, format_saved_game, parse_saved_game
from tui2048.game.aid import Aid
from tui2048.game.record import Record
from tui2048.solver.rules.board import Board
from tui2048.storage.game_file import GameFile

_SUFFIX = ".txt"
_DAILY = "daily-"
_HEADER_BYTES = 512


def new_game_path(board: Board, started: datetime, day: date | None = None) -> Path:
    """A daily game is named for its `day`, so that it is found without reading every game."""
    when = f"{_DAILY}{day}" if day else f"{started:%Y-%m-%d-%H%M%S}"
    return games_dir() / f"{when}-{board}-{secrets.token_hex(4)}{_SUFFIX}"


def is_daily_path(path: Path) -> bool:
    return path.name.startswith(_DAILY)


def daily_paths(board: Board, day: date) -> list[Path]:
    """The saved tries at a day's game, the most recently played first."""
    return saved_game_paths(f"{_DAILY}{day}-{board}-")


def saved_game_paths(prefix: str = "") -> list[Path]:
    """Every saved game's file whose name begins so, the most recently played first."""
    found = []
    with contextlib.suppress(OSError), os.scandir(games_dir()) as entries:
        for entry in entries:
            # Another instance may remove a file during the scan.
            with contextlib.suppress(OSError):
                if (
                    entry.name.startswith(prefix)
                    and entry.name.endswith(_SUFFIX)
                    and entry.is_file()
                ):
                    found.append((entry.stat().st_mtime_ns, entry.path))
    return [Path(path) for _, path in sorted(found, reverse=True)]


def among_saved_games(path: Path) -> Path | None:
    """The path as `saved_game_paths` spells it, if the file is one of them."""
    with contextlib.suppress(OSError, ValueError):
        if path.suffix == _SUFFIX and path.samefile(games_dir() / path.name):
            return games_dir() / path.name
    return None


def keep_game(record: Record) -> Path:
    """Add a game from elsewhere, unless it was added before. Raises InputError.

    Its file is named for the moves that it came with, so it is found though it was played on.
    """
    moves = " ".join(f"{move} {cell} {tile}" for move, (cell, tile) in record.turns)
    digest = hashlib.sha256(f"{record.start} {moves}".encode()).hexdigest()[:16]
    path = games_dir() / f"imported-{record.start.board}-{digest}{_SUFFIX}"
    while os.path.lexists(path):
        with contextlib.suppress(InputError):
            read_game(str(path))
            return path
        path = path.with_stem(f"{path.stem}-2")  # That copy is damaged, and is left as it is.
    started = datetime.now().astimezone()
    # With an end, so that no launch resumes it unasked.
    text = format_saved_game(SavedGame(record, started, frozenset([Aid.IMPORTED]))) + END_LINE
    file = GameFile(path)
    file.begin_with(text.encode("ascii"))
    file.save()
    file.close(remove_lock=not file.problem)
    if file.problem:
        raise InputError(f"Cannot save the game in {path.parent}: {file.problem}")
    return path


def delete_game(path: Path) -> None:
    """Delete a saved game, or raise InputError with the reason why not."""
    file = GameFile(path)
    if not file.claim():
        raise InputError("it is open for play, here or in another tui2048")
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        file.close(remove_lock=False)
        raise InputError(error.strerror or str(error)) from None
    file.close(remove_lock=True)


def saved_goal(path: Path) -> int | None:
    """A saved game's goal, from its first lines. None too for damage, which a full read reports."""
    with contextlib.suppress(OSError, InputError), path.open("rb") as file:
        return parse_saved_game(decode_text(file.read(_HEADER_BYTES))).record.goal
    return None
