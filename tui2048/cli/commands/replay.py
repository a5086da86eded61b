"""`replay` and `drill`: the screens that look back at games."""

import argparse
import contextlib
import os
import sys
from pathlib import Path

from tui2048.cli.advisors import board_and_goal
from tui2048.cli.options import Commands, add_board, add_command, add_goal, add_table
from tui2048.cli.output import report_error
from tui2048.db.support.errors import InputError


def add_commands(commands: Commands) -> None:
    replay = add_command(
        commands,
        "replay",
        _replay,
        "step through a game, with each move beside the best",
        "replay",
        "replay game.vrs --goal 512",
    )
    replay.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="a game, or - for standard input (default: pick one of your saved games)",
    )
    add_goal(replay)
    add_table(replay)
    drill = add_command(
        commands,
        "drill",
        _drill,
        "practise the positions that cost you most",
        "drill",
        "drill --board 4x3",
        "drill my-2048verse-games/",
    )
    drill.add_argument(
        "files", nargs="*", metavar="FILE", help="games or folders (default: your saved games)"
    )
    add_board(drill)
    add_goal(drill)
    add_table(drill)


def _replay(options: argparse.Namespace) -> int:
    from tui2048.formats.files import display_name, read_game
    from tui2048.storage.saved_games import among_saved_games
    from tui2048.ui.app import run_app
    from tui2048.ui.navigation import OpenBrowser, OpenReplay

    if options.file is None:
        _, goal = board_and_goal(None, options.goal, options.table)
        return run_app(OpenBrowser(goal), options.table)
    record = read_game(options.file)
    _, goal = board_and_goal(record.start.board, options.goal, options.table)
    _regain_keyboard([options.file])
    name = Path(display_name(options.file)).name
    saved_as = among_saved_games(Path(options.file))
    return run_app(OpenReplay(record, goal, name, saved_as), options.table)


def _drill(options: argparse.Namespace) -> int:
    from tui2048.formats.files import read_games
    from tui2048.ui.app import run_app
    from tui2048.ui.navigation import OpenDrill

    board, goal = board_and_goal(options.board, options.goal, options.table)
    problems: list[InputError] = []
    records = [record for _, record, _ in read_games(options.files, problems.append)]
    for problem in problems:
        report_error(str(problem))
    board = board or (records[0].start.board if records else None)
    records = [record for record in records if record.start.board == board]
    if options.files and not records:
        wanted = f"{board} game" if board else "game"
        raise InputError(f"there is no {wanted} to practise in these files")
    if board and goal:
        board.check_goal(goal)
    _regain_keyboard(options.files)
    status = run_app(OpenDrill(board, goal, records=records), options.table)
    return status or (2 if problems else 0)


def _regain_keyboard(names: list[str]) -> None:
    """After a game was piped in, take the keys from the terminal, as a pager does."""
    if "-" in names:
        with contextlib.suppress(OSError):
            os.dup2(os.open("CONIN$" if sys.platform == "win32" else "/dev/tty", os.O_RDWR), 0)
