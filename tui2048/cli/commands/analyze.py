"""`analyze`: reports on games."""

import argparse

from tui2048.cli.exact import add_exact
from tui2048.cli.options import Commands, add_command, add_goal, add_json, add_next_tile, add_table
from tui2048.formats.paths import without_address


def add_commands(commands: Commands) -> None:
    parser = add_command(
        commands,
        "analyze",
        _run,
        "judge each move of a game, and split its score into luck and regret",
        "analyze game.vrs",
        "analyze game.vrs --goal 512 --html review.html",
        "analyze games/ --csv",
        "analyze games/ --verdict",
        "analyze games/ --exact",
    )
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="a file or a folder of games, or - for standard input",
    )
    add_goal(parser)
    parser.add_argument(
        "--points", action="store_true", help="judge by points, even a game played for a goal"
    )
    add_table(parser)
    output = parser.add_mutually_exclusive_group()
    add_json(output)
    output.add_argument("--csv", action="store_true", help="print one row per move, or per game")
    parser.add_argument(
        "--html", type=without_address, metavar="FILE", help="also write a page to share"
    )
    parser.add_argument(
        "--verdict",
        action="store_true",
        help="print only the verdict on all the games together: skill, weakest phase, habits",
    )
    parser.add_argument(
        "--why",
        action="store_true",
        help="with --json, explain the costliest moves of every game of a batch, as for one game",
    )
    add_next_tile(parser)
    add_exact(parser)


def _run(options: argparse.Namespace) -> int:
    from tui2048.cli.analysis import analyze

    return analyze(options)
