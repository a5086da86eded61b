"""`replay` and `drill`: the screens that look back at games."""

import argparse
import contextlib
import os
import sys
from pathlib import Path

from tui2048.cli.options import Commands, add_board, add_command, add_goal
from tui2048.cli.output import report_error
from tui2048.db.errors import InputError
from tui2048.solver.board import BOARDS, Board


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
    add_board(drill, default=None)
    add_goal(drill)


def _replay(options: argparse.Namespace) -> int:
    from tui2048.formats.files import display_name, read_game
    from tui2048.ui.app import run_app
    from tui2048.ui.review.browser import BrowserScreen
    from tui2048.ui.review.replay import ReplayScreen

    if options.file is None:
        _check_goal(options.goal)
        return run_app(BrowserScreen(options.goal))
    record = read_game(options.file)
    _check_goal(options.goal, record.start.board)
    _regain_keyboard([options.file])
    return run_app(ReplayScreen(record, options.goal, Path(display_name(options.file)).name))


def _drill(options: argparse.Namespace) -> int:
    from tui2048.formats.files import read_games
    from tui2048.ui.app import run_app
    from tui2048.ui.review.drill import DrillScreen

    problems: list[InputError] = []
    records = [record for _, record, _ in read_games(options.files, problems.append)]
    for problem in problems:
        report_error(str(problem))
    board = options.board or (records[0].start.board if records else None)
    records = [record for record in records if record.start.board == board]
    if options.files and not records:
        raise InputError(
            f"there is no {f'{board} ' if board else ''}game to practise in these files"
        )
    _check_goal(options.goal, board)
    _regain_keyboard(options.files)
    status = run_app(DrillScreen(board, options.goal, records=records))
    return status or (2 if problems else 0)


def _check_goal(goal: int | None, board: Board | None = None) -> None:
    """With no board yet, the goal has to suit the largest."""
    if goal is not None:
        (board or max(BOARDS, key=lambda board: board.cells)).check_goal(goal)


def _regain_keyboard(names: list[str]) -> None:
    """After a game was piped in, take the keys from the terminal, as a pager does."""
    if "-" in names:
        with contextlib.suppress(OSError):
            os.dup2(os.open("CONIN$" if sys.platform == "win32" else "/dev/tty", os.O_RDWR), 0)
