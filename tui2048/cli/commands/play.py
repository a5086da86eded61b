"""`play` and `autoplay`."""

import argparse
import math

from tui2048.cli.advisors import board_and_goal
from tui2048.cli.options import (
    Commands,
    add_board,
    add_command,
    add_goal,
    add_seed,
    add_start,
    add_table,
)
from tui2048.db.support.errors import InputError
from tui2048.solver.rules.board import DEFAULT_BOARD, Board, Position
from tui2048.solver.rules.goals import goal_name
from tui2048.solver.tables.catalog import table_named


def add_commands(commands: Commands) -> None:
    play = add_command(
        commands,
        "play",
        _play,
        "play, resuming the last unfinished game",
        "play --hint",
        "play --board 4x3 --new",
        "play --daily",
        "play --along",
        "play --goal 512 --from 4,2,0/32,4,2/128,64,8",
    )
    _add_game_options(play)
    play.add_argument("--hint", action="store_true", help="show the best move and every value")
    play.add_argument("--new", action="store_true", help="do not resume a game")
    play.add_argument(
        "--daily",
        action="store_true",
        help="play the day's game, whose new tiles are the same for everyone (by UTC date)",
    )
    play.add_argument(
        "--along",
        action="store_true",
        help="get hints for a game that you play elsewhere, by entering its new tiles",
    )

    autoplay = add_command(
        commands,
        "autoplay",
        _autoplay,
        "watch the best policy play",
        "autoplay",
        "autoplay --board 4x3 --speed 30",
        "autoplay --speed max",
    )
    _add_game_options(autoplay)
    autoplay.add_argument(
        "--speed", type=_speed, metavar="MOVES_PER_S", help="moves per second, or max (default 4)"
    )


def _add_game_options(parser: argparse.ArgumentParser) -> None:
    add_board(parser)
    add_goal(parser)
    add_seed(parser, "start a game that the same N repeats")
    add_start(parser, "start a game here, at score 0")
    add_table(parser)


def _speed(text: str) -> float:
    try:
        speed = math.inf if text.strip().lower() == "max" else float(text)
    except ValueError:
        speed = math.nan
    if not speed >= 0.01:
        raise argparse.ArgumentTypeError(f"a speed is a number from 0.01 up, or max, not {text!r}")
    return speed


def _play(options: argparse.Namespace) -> int:
    start, goal = _start_and_goal(options)
    if options.daily:
        return _play_daily(options, start, goal)
    if options.along and options.seed is not None:
        raise InputError("--seed draws the new tiles, and with --along you enter them")
    from tui2048.storage.autosave import AutosavedGame, resume_game
    from tui2048.ui.app import require_terminal, run_app
    from tui2048.ui.navigation import OpenPlay, OpenStartingTiles

    require_terminal()
    autosave = None
    warnings: list[str] = []
    if isinstance(start, Board) and not options.new and options.seed is None:
        if options.table or goal:
            autosave = resume_game(start, warnings.append, goal, options.along)
        else:
            autosave = resume_game(options.board, warnings.append, only_along=options.along)
    if options.along and autosave is None and isinstance(start, Board):
        return run_app(OpenStartingTiles(start, goal, warnings), options.table)
    autosave = autosave or AutosavedGame.new(start, options.seed, goal, options.along)
    request = OpenPlay(autosave, seed=options.seed, hint=options.hint, warnings=warnings)
    return run_app(request, options.table)


def _play_daily(options: argparse.Namespace, start: Board | Position, goal: int | None) -> int:
    if isinstance(start, Position):
        cause = "--from" if options.start else "a table that starts from a position"
        raise InputError(f"--daily starts from the day's own tiles, so it cannot go with {cause}")
    if options.along or options.seed is not None:
        cause = "--along" if options.along else "--seed"
        raise InputError(f"--daily brings the day's own new tiles, so it cannot go with {cause}")
    from tui2048.game.daily import today
    from tui2048.storage.daily import new_daily, resume_daily
    from tui2048.storage.scores import BestScores
    from tui2048.ui.app import require_terminal, run_app
    from tui2048.ui.navigation import OpenPlay

    require_terminal()
    day, autosave = today(), None
    if not options.new:
        autosave = resume_daily(start, day, goal if options.table or goal else "any")
    # The play screen reads the scores again, and reports any fault in them.
    autosave = autosave or new_daily(start, day, goal, BestScores(lambda problem: None))
    return run_app(OpenPlay(autosave, hint=options.hint), options.table)


def _autoplay(options: argparse.Namespace) -> int:
    start, goal = _start_and_goal(options)
    if isinstance(start, Position) and start.is_dead:
        raise InputError(f"there is nothing to play: no move is left in {start}")
    if isinstance(start, Position) and goal and start.has_made(goal):
        raise InputError(
            f"there is nothing to play: {start} has reached the goal of {goal_name(goal)}"
        )
    from tui2048.storage.autosave import AutosavedGame
    from tui2048.ui.app import run_app
    from tui2048.ui.navigation import OpenPlay

    autosave = AutosavedGame.new(start, options.seed, goal)
    request = OpenPlay(autosave, seed=options.seed, autoplay=True, speed=options.speed)
    return run_app(request, options.table)


def _start_and_goal(options: argparse.Namespace) -> tuple[Board | Position, int | None]:
    position = options.start
    if position and options.board not in (None, position.board):
        raise InputError(f"{position} is a {position.board} position, not {options.board}")
    board = position.board if position else options.board
    board, goal = board_and_goal(board, options.goal, options.table)
    if options.table is not None:
        position = position or table_named(options.table).spec.start
    board = board or DEFAULT_BOARD
    if goal is not None:
        board.check_goal(goal)
    return position or board, goal
