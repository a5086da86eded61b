"""`train`, and `drill`, which goes straight to one part of it."""

import argparse
from typing import TYPE_CHECKING

from tui2048.cli.advisors import board_and_goal
from tui2048.cli.keyboard import regain_keyboard
from tui2048.cli.options import (
    Commands,
    add_board,
    add_command,
    add_goal,
    add_table,
    checked,
)
from tui2048.cli.output import report_error
from tui2048.db.support.errors import InputError
from tui2048.formats.tiles import parse_tile
from tui2048.solver.rules.board import Board
from tui2048.text.phrases import format_count, format_left_out
from tui2048.training.plan import Difficulty, Plan

if TYPE_CHECKING:
    from tui2048.formats.practice import Material
    from tui2048.ui.navigation import Navigation


def add_commands(commands: Commands) -> None:
    train = add_command(
        commands,
        "train",
        _train,
        "solve rated puzzles, play out a phase, or drill your mistakes",
        "train",
        "train --puzzles --phase 512 --difficulty hard",
        "train --playout --phase 512 --worst-tiles",
        "train my-positions.txt",
    )
    _add_shared_options(train)
    parts = train.add_mutually_exclusive_group()
    for part in ("puzzles", "playout", "drill"):
        parts.add_argument(
            f"--{part}",
            dest="part",
            action="store_const",
            const=part,
            help=f"open the {part} at once",
        )
    train.add_argument(
        "--phase",
        type=checked(parse_tile),
        metavar="TILE",
        help="the tile being built (default: any)",
    )
    train.add_argument(
        "--difficulty",
        choices=list(map(str, Difficulty)),
        default=Difficulty.ADAPTIVE,
        help="of puzzles (default: adaptive, which follows your rating)",
    )
    train.add_argument(
        "--worst-tiles", action="store_true", help="play out against the worst new tiles"
    )
    drill = add_command(
        commands,
        "drill",
        _train,
        "practise the positions that cost you most (as `train --drill`)",
        "drill",
        "drill --board 4x3",
        "drill my-2048verse-games/",
    )
    _add_shared_options(drill)
    drill.set_defaults(part="drill", phase=None, difficulty=Difficulty.ADAPTIVE, worst_tiles=False)


def _add_shared_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="games, lists of positions or folders to drill (default: your saved games)",
    )
    add_board(parser)
    add_goal(parser)
    add_table(parser)


def _train(options: argparse.Namespace) -> int:
    from tui2048.formats.files import names_given
    from tui2048.formats.practice import read_material
    from tui2048.storage.usual_board import usual_board
    from tui2048.ui.app import run_app
    from tui2048.ui.navigation import OpenTraining

    if options.files and options.part not in (None, "drill"):
        raise InputError(f"files are for the drill, so they cannot go with --{options.part}")
    board, goal = board_and_goal(options.board, options.goal, options.table)
    problems: list[InputError] = []
    material = read_material(names_given(options.files), problems.append)
    for problem in problems:
        report_error(str(problem))
    warnings = [format_left_out(problems)] if problems else []
    if options.files:
        board = _keep_one_board(material, board, warnings)
    plan = _plan(options, board or usual_board(goal), goal)
    regain_keyboard(options.files)
    first = _first_screen("drill" if options.files else options.part, plan, material)
    status = run_app(OpenTraining(plan, first, warnings), options.table)
    return status or (2 if problems else 0)


def _keep_one_board(material: "Material", wanted: Board | None, warnings: list[str]) -> Board:
    """Drop the material of all boards but one, and return that board.

    It is the one wanted, or else that of the first game or position.
    """
    starts = [game.start for game in material.games] + material.positions
    board = wanted or (starts[0].board if starts else None)
    others = sum(start.board != board for start in starts)
    if board is None or others == len(starts):
        kind = f"{board} game" if board else "game"
        raise InputError(f"there is no {kind} or position to practise in these files")
    if others:
        warnings.append(
            f"Only {board} is drilled, which leaves out {format_count(others, 'item')}."
        )
    material.games = [game for game in material.games if game.start.board == board]
    material.positions = [position for position in material.positions if position.board == board]
    return board


def _plan(options: argparse.Namespace, board: Board, goal: int | None) -> Plan:
    from tui2048.training.plan import phases_to_train

    if goal:
        board.check_goal(goal)
    phases = phases_to_train(board, goal)
    if options.phase not in (None, *phases):
        names = ", ".join(map(str, phases))
        raise InputError(f"the phases to train on {board} are {names}; not {options.phase}")
    return Plan(board, goal, options.phase, Difficulty(options.difficulty), options.worst_tiles)


def _first_screen(part: str | None, plan: Plan, material: "Material") -> "Navigation | None":
    from tui2048.review.cards import Card, Origin
    from tui2048.ui.navigation import OpenDrill, OpenPlayout, OpenPuzzles

    if part == "drill":
        cards = [Card(one, plan.goal, None, origin=Origin.CHOSEN) for one in material.positions]
        return OpenDrill(plan.board, plan.goal, material.games, cards)
    if part == "playout":
        return OpenPlayout(plan)
    return OpenPuzzles(plan) if part else None
