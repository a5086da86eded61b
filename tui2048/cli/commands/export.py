"""`export`: a game as a 2048verse replay."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from tui2048.cli.options import Commands, add_command, add_files, files_given
from tui2048.cli.output import report_error
from tui2048.db.support.errors import InputError
from tui2048.formats.paths import without_address
from tui2048.text.phrases import format_guessed_moves

if TYPE_CHECKING:
    from tui2048.formats.files import FoundGame
    from tui2048.game.record import Record


def add_commands(commands: Commands) -> None:
    parser = add_command(
        commands,
        "export",
        _run,
        "write a game as a 2048verse replay",
        "export",
        "export game.txt --output game.vrs",
    )
    add_files(parser, "games, or - for standard input (default: the game that you played last)")
    parser.add_argument(
        "--output",
        type=without_address,
        metavar="FILE",
        help="write a new .vrs file instead of printing text to paste",
    )


def _run(options: argparse.Namespace) -> None:
    from tui2048.formats.files import errors_naming, games_in_file
    from tui2048.formats.verse import write_file, write_new

    games = [
        game for name in files_given(options) or [_last_game()] for game in games_in_file(name)
    ]
    if options.output is None:
        lines = []
        for game in games:
            record = _read(game)
            with errors_naming(game.name):
                lines.append(f"{write_new(record)}\n")
        # Not print: a console's own encoding may lack some of the replay's characters.
        sys.stdout.buffer.write("".join(lines).encode())
        return
    if len(games) > 1:
        raise InputError(
            f"a .vrs file holds one game, not {len(games):,}; name one, as in {games[0].name}"
        )
    data = write_file(_read(games[0]))
    try:
        with Path(options.output).open("xb") as file:
            file.write(data)
    except FileExistsError:
        raise InputError(f"{options.output} exists already; name a new file") from None
    except FileNotFoundError:
        raise InputError(f"--output: there is no folder {Path(options.output).parent}") from None


def _read(game: "FoundGame") -> "Record":
    record = game.read()
    if record.unknown_moves:
        report_error(f"{game.title}: {format_guessed_moves(len(record.unknown_moves))}")
    return record


def _last_game() -> str:
    from tui2048.storage.saved_games import saved_game_paths

    paths = saved_game_paths()
    if not paths:
        raise InputError("there is no saved game yet; play one, or name a file")
    return str(paths[0])
