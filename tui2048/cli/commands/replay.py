"""`replay`: the screens that look back at games."""

import argparse
from pathlib import Path

from tui2048.cli.advisors import board_and_goal
from tui2048.cli.keyboard import regain_keyboard
from tui2048.cli.options import Commands, add_command, add_files, add_goal, add_table, files_given


def add_commands(commands: Commands) -> None:
    replay = add_command(
        commands,
        "replay",
        _replay,
        "step through a game, with each move beside the best",
        "replay",
        "replay game.vrs --goal 512",
    )
    add_files(
        replay, "games, a folder, or - for standard input (default: pick one of your saved games)"
    )
    add_goal(replay)
    add_table(replay)


def _replay(options: argparse.Namespace) -> int:
    from tui2048.formats.files import STANDARD_INPUT, games_in_file, is_folder
    from tui2048.storage.saved_games import among_saved_games
    from tui2048.ui.app import run_app
    from tui2048.ui.navigation import OpenBrowser, OpenFoundGames, OpenReplay

    names = files_given(options)
    # The list of games reads files in the background, but cannot read standard input.
    at_once = [
        name for name in names if name == STANDARD_INPUT or not (names[1:] or is_folder(name))
    ]
    later = [name for name in names if name not in at_once]
    games = [game for name in at_once for game in games_in_file(name)]
    regain_keyboard(names)
    if later or len(games) != 1:
        _, goal = board_and_goal(None, options.goal, options.table)
        first = OpenFoundGames(later, games, goal) if names else OpenBrowser(goal)
        return run_app(first, options.table)
    record = games[0].read()
    _, goal = board_and_goal(record.start.board, options.goal, options.table)
    saved_as = among_saved_games(Path(games[0].name))
    return run_app(OpenReplay(record, goal, games[0].short_title, saved_as), options.table)
