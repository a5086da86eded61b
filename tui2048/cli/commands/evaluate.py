"""`eval`: the value of each move in a position."""

import argparse

from tui2048.cli.exact import add_exact
from tui2048.cli.options import Commands, add_command, add_goal, add_json, add_next_tile, add_table


def add_commands(commands: Commands) -> None:
    parser = add_command(
        commands,
        "eval",
        _run,
        "show what each move is worth in a position",
        "eval 4,2,0/32,4,2/128,64,8",
        "eval 4,2,0/32,4,2/128,64,8 --goal 512 --json",
        "eval 4,2,0/32,4,2/128,64,8 --why",
        "eval - < positions.txt",
        "eval 4,16,8,4/0,4,64,128/2,4,256,2 --exact --dry-run",
    )
    parser.add_argument(
        "position",
        nargs="+",
        metavar="POSITION",
        help="rows from the top, or a code or link; - reads a list and writes JSON Lines",
    )
    parser.add_argument(
        "--trainer",
        action="store_true",
        help="nine digits list the rows from the bottom, as in Baactiba's 3x3 trainer",
    )
    parser.add_argument(
        "--why", action="store_true", help="say why: each new tile's value, the risk, the cause"
    )
    add_next_tile(parser)
    add_goal(parser)
    add_table(parser)
    add_json(parser)
    add_exact(parser)


def _run(options: argparse.Namespace) -> int:
    from tui2048.cli.evaluation import evaluate

    return evaluate(options)
