"""`replay`: the screens that look back at games."""

import argparse
from pathlib import Path

from tui2048.cli.advisors import board_and_goal
from tui2048.cli.keyboard import regain_keyboard
from tui2048.cli.options import Commands, add_command, add_goal, add_table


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
    regain_keyboard([options.file])
    name = Path(display_name(options.file)).name
    saved_as = among_saved_games(Path(options.file))
    return run_app(OpenReplay(record, goal, name, saved_as), options.table)
