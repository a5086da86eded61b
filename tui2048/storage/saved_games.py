"""The folder of saved games."""

import contextlib
import os
import secrets
from datetime import datetime
from pathlib import Path

from tui2048.db.support.locations import games_dir
from tui2048.solver.rules.board import Board

_SUFFIX = ".txt"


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
