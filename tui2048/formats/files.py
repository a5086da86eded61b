"""Games in files, in folders and on standard input."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from tui2048.db.support.errors import InputError
from tui2048.formats.games import MAX_BYTES, parse_game_bytes
from tui2048.game.record import Record

STANDARD_INPUT = "-"


def display_name(name: str) -> str:
    return "standard input" if name == STANDARD_INPUT else name or "''"


def is_folder(name: str) -> bool:
    # Unlike Path.is_dir, this is false for "" and never raises.
    return name != STANDARD_INPUT and os.path.isdir(name)  # noqa: PTH112


def read_game(name: str) -> Record:
    """Read a file, or standard input for `-`. Any failure is an InputError that names it."""
    data = read_bytes(name)
    with errors_naming(name):
        return parse_game_bytes(data)


def read_games(
    names: Iterable[str], on_error: Callable[[InputError], None]
) -> Iterator[tuple[str, Record, int]]:
    """For each game in these files and folders: its name, its record and the number of files."""
    files = files_named(names, on_error)
    for name in files:
        try:
            yield name, read_game(name), len(files)
        except InputError as error:
            on_error(error)


def files_named(names: Iterable[str], on_error: Callable[[InputError], None]) -> list[str]:
    """The names of the files given, and of every file in the folders given."""
    files = []
    for name in names:
        try:
            files += _game_files(name)
        except InputError as error:
            on_error(error)
    return files


def read_bytes(name: str) -> bytes:
    """Reads at most one byte over the limit, which is enough to refuse a file as too large."""
    with errors_naming(name):
        if name == STANDARD_INPUT:
            return sys.stdin.buffer.read(MAX_BYTES + 1) if sys.stdin else b""
        if not name:
            raise InputError("a file's name cannot be empty")
        if is_folder(name):
            raise InputError("this is a folder, not a game")
        with Path(name).open("rb") as file:
            return file.read(MAX_BYTES + 1)


def _game_files(name: str) -> list[str]:
    """Every file in a folder and below it that is not hidden; or else `name` itself."""
    if not is_folder(name):
        return [name]
    files = []
    folders = [name]
    while folders:
        folder = folders.pop()
        with errors_naming(folder), os.scandir(folder) as entries:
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
def errors_naming(name: str) -> Iterator[None]:
    """Turn a failure to read or understand a file into an InputError that names it."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{display_name(name)}: {error.strerror or error}") from None
    except ValueError as error:  # An InputError, or a name that contains NUL.
        raise InputError(f"{display_name(name)}: {error}") from None
