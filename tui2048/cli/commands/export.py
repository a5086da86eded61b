"""`export`: a game as a 2048verse replay."""

import argparse
import sys
from pathlib import Path

from tui2048.cli.options import Commands, add_command
from tui2048.db.support.errors import InputError


def add_commands(commands: Commands) -> None:
    parser = add_command(
        commands,
        "export",
        _run,
        "write a game as a 2048verse replay",
        "export",
        "export game.txt --output game.vrs",
    )
    parser.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="a game, or - for standard input (default: the game that you played last)",
    )
    parser.add_argument(
        "--output", metavar="FILE", help="write a new .vrs file instead of printing text to paste"
    )


def _run(options: argparse.Namespace) -> None:
    from tui2048.formats.files import read_game
    from tui2048.formats.verse import write_file, write_new

    record = read_game(_last_game() if options.file is None else options.file)
    if options.output is None:
        # Not print: a console's own encoding may lack some of the replay's characters.
        sys.stdout.buffer.write(f"{write_new(record)}\n".encode())
        return
    data = write_file(record)
    try:
        with Path(options.output).open("xb") as file:
            file.write(data)
    except FileExistsError:
        raise InputError(f"{options.output} exists already; name a new file") from None
    except FileNotFoundError:
        raise InputError(f"--output: there is no folder {Path(options.output).parent}") from None


def _last_game() -> str:
    from tui2048.storage.saved_games import saved_game_paths

    paths = saved_game_paths()
    if not paths:
        raise InputError("there is no saved game yet; play one, or name a file")
    return str(paths[0])
