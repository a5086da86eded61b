"""Games in files, in folders and on standard input."""

import contextlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from tui2048.db.errors import InputError
from tui2048.formats.games import MAX_BYTES, parse_game_bytes
from tui2048.game.record import Record

STANDARD_INPUT = "-"


def display_name(name: str) -> str:
    return "standard input" if name == STANDARD_INPUT else name


def is_folder(name: str) -> bool:
    # Unlike Path.is_dir, this takes "" for no folder and never raises.
    return name != STANDARD_INPUT and os.path.isdir(name)  # noqa: PTH112


def read_game(name: str) -> Record:
    """Read a file, or standard input for `-`. Any failure is an InputError that names it."""
    with _blaming(name):
        if name == STANDARD_INPUT:
            if sys.stdin is None:
                raise InputError("it is closed")
            return parse_game_bytes(sys.stdin.buffer.read(MAX_BYTES + 1))
        if is_folder(name):
            raise InputError("this is a folder, not a game")
        with Path(name).open("rb") as file:
            return parse_game_bytes(file.read(MAX_BYTES + 1))


def game_files(name: str) -> list[str]:
    """Every file in a folder and below it that is not hidden; or else `name` itself."""
    if not is_folder(name):
        return [name]
    files = []
    folders = [name]
    while folders:
        folder = folders.pop()
        with _blaming(folder), os.scandir(folder) as entries:
            for entry in entries:
                if entry.name.startswith("."):
                    continue
                if entry.is_dir(follow_symlinks=False):
                    folders.append(entry.path)
                elif entry.is_file():
                    files.append(entry.path)
    if not files:
        raise InputError(f"{name}: this folder holds no files")
    return sorted(files)


@contextlib.contextmanager
def _blaming(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{display_name(name)}: {error.strerror or error}") from None
    except ValueError as error:  # InputError is one, and so is a name with a NUL in it.
        raise InputError(f"{display_name(name)}: {error}") from None
