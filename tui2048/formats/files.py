"""Games in files, in folders and on standard input."""

import contextlib
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from tui2048.db.support.errors import InputError
from tui2048.formats.decoding import decode_text
from tui2048.formats.games import MAX_BYTES, Part, count_of, split_games, unpacked
from tui2048.formats.paths import file_and_number, paths_in
from tui2048.formats.state_log import afterstates_name
from tui2048.game.record import Record

STANDARD_INPUT = "-"

OnError: TypeAlias = Callable[[InputError], None]


@dataclass(frozen=True, slots=True)
class FoundGame:
    """A game whose moves are yet to be read."""

    name: str
    """Its file's name, with `#2` after it for the second of several."""
    part: Part

    @property
    def title(self) -> str:
        """Its name for people, with any gap that comes before it."""
        return f"{display_name(self.name)}{self._gap_note}"

    @property
    def short_title(self) -> str:
        """The same, without the file's folder."""
        return f"{Path(display_name(self.name)).name}{self._gap_note}"

    @property
    def _gap_note(self) -> str:
        return f" follows {self.part.gap}" if self.part.gap else ""

    def read(self) -> Record:
        with errors_naming(self.name):
            return self.part.read()


def display_name(name: str) -> str:
    return re.sub(rf"^{STANDARD_INPUT}(?=(#[0-9]+)?$)", "standard input", name) or "''"


def is_folder(name: str) -> bool:
    # Unlike Path.is_dir, this is false for "" and never raises.
    return name != STANDARD_INPUT and os.path.isdir(name)  # noqa: PTH112


def names_given(words: Iterable[str]) -> list[str]:
    """The names that a command's arguments stand for. Each may be one or more dropped files."""
    return [name for word in words for name in paths_in(word) or [word]]


def read_game(name: str) -> Record:
    """Read a file's only game, or standard input's for `-`. Any InputError names the file."""
    games = games_in_file(name)
    if len(games) > 1:
        count = count_of([game.part for game in games])
        raise InputError(
            f"{display_name(name)}: this holds {count}; name one, as in {games[0].name}"
        )
    return games[0].read()


def games_in_file(name: str) -> list[FoundGame]:
    return games_in(name, read_bytes(file_and_number(name)[0]))


def games_in(name: str, content: str | bytes) -> list[FoundGame]:
    """The games in the content of this file, or the one that its name picks."""
    file, wanted = file_and_number(name)
    with errors_naming(name):
        parts = split_games(content, lambda: _afterstates_beside(file))
        if wanted is not None and not 1 <= wanted <= len(parts):
            raise InputError(f"the file holds {count_of(parts) if parts[1:] else 'one game'}")
    if wanted or len(parts) == 1:
        return [FoundGame(name, parts[wanted - 1 if wanted else 0])]
    return [FoundGame(f"{file}#{number}", part) for number, part in enumerate(parts, 1)]


def _afterstates_beside(log: str) -> str:
    name = afterstates_name(log)
    if not (name and os.path.isfile(name)):  # noqa: PTH113
        return ""
    data = read_bytes(name)
    with errors_naming(name):
        return decode_text(unpacked(data))


def games_by_file(files: Iterable[str], on_error: OnError) -> Iterator[list[FoundGame]]:
    """The games of each file in turn, with none for a file that cannot be read."""
    for name in files:
        try:
            yield games_in_file(name)
        except InputError as error:
            on_error(error)
            yield []


def read_each(games: Iterable[FoundGame], on_error: OnError) -> Iterator[tuple[FoundGame, Record]]:
    for game in games:
        try:
            yield game, game.read()
        except InputError as error:
            on_error(error)


def files_named(names: Iterable[str], on_error: OnError) -> list[str]:
    """The names of the files given, and of every file in the folders given.

    A log of afterstates is left out if its log of states is there, since they are read together.
    """
    files = []
    for name in names:
        try:
            files += _game_files(name)
        except InputError as error:
            on_error(error)
    afterstates = set(map(afterstates_name, files))
    return [name for name in files if name not in afterstates]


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
