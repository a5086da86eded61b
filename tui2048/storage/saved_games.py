"""The folder of saved games."""

import contextlib
import os
import secrets
from datetime import datetime
from pathlib import Path

from tui2048.db.support.errors import InputError
from tui2048.db.support.locations import games_dir
from tui2048.formats.decoding import decode_text
from tui2048.formats.saved_game import parse_saved_game
from tui2048.solver.rules.board import Board

_SUFFIX = ".txt"
_HEADER_BYTES = 512


def new_game_path(board: Board, started: datetime) -> Path:
    return games_dir() / f"{started:%Y-%m-%d-%H%M%S}-{board}-{secrets.token_hex(4)}{_SUFFIX}"


def saved_game_paths() -> list[Path]:
    """The most recently played first."""
    found = []
    with contextlib.suppress(OSError), os.scandir(games_dir()) as entries:
        for entry in entries:
            # Another instance may remove a file during the scan.
            with contextlib.suppress(OSError):
                if entry.name.endswith(_SUFFIX) and entry.is_file():
                    found.append((entry.stat().st_mtime_ns, entry.path))
    return [Path(path) for _, path in sorted(found, reverse=True)]


def among_saved_games(path: Path) -> Path | None:
    """The path as `saved_game_paths` spells it, if the file is one of them."""
    with contextlib.suppress(OSError, ValueError):
        if path.suffix == _SUFFIX and path.samefile(games_dir() / path.name):
            return games_dir() / path.name
    return None


def saved_goal(path: Path) -> int | None:
    """Reads only the file's beginning. None too if that is damaged, which a full read reports."""
    with contextlib.suppress(OSError, InputError), path.open("rb") as file:
        return parse_saved_game(decode_text(file.read(_HEADER_BYTES))).record.goal
    return None
