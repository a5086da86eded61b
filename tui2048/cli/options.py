"""Options that several commands share."""

import argparse
from collections.abc import Callable
from typing import TypeAlias, TypeVar

from tui2048.db.support.errors import InputError
from tui2048.formats.positions import parse_position
from tui2048.formats.tiles import parse_goal
from tui2048.solver.rules.board import Board

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
Run: TypeAlias = Callable[[argparse.Namespace], int | None]
Parsed = TypeVar("Parsed")


def add_command(
    commands: Commands, name: str, run: Run, summary: str, *examples: str
) -> argparse.ArgumentParser:
    """Add a command. Each example is what follows `tui2048`."""
    parser = commands.add_parser(
        name,
        help=summary,
        description=f"{summary[0].upper()}{summary[1:]}.",
        epilog="examples:\n" + "\n".join(f"  tui2048 {example}" for example in examples),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.set_defaults(run=run)
    return parser


def checked(parse: Callable[[str], Parsed]) -> Callable[[str], Parsed]:
    """An argument type that shows the parser's own message."""

    def convert(text: str) -> Parsed:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def whole_number(minimum: int, maximum: int = 2**63 - 1) -> Callable[[str], int]:
    def convert(text: str) -> int:
        try:
            number = int(text)
        except ValueError:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number") from None
        if not minimum <= number <= maximum:
            limit = f"at least {minimum}" if number < minimum else f"at most {maximum}"
            raise argparse.ArgumentTypeError(f"must be {limit}, not {number}")
        return number

    return convert


def add_board(parser: argparse._ActionsContainer, default: Board | None = None) -> None:
    parser.add_argument(
        "--board",
        type=checked(Board.parse),
        default=default,
        metavar="B",
        help="3x3, 4x3, 4x2, 3x2 or 2x2" + (f" (default {default})" if default else ""),
    )


def add_goal(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--goal",
        type=checked(parse_goal),
        metavar="TILE",
        help="the chance of this tile, or of several as in 1024+512, not points",
    )


def add_next_tile(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--next-tile",
        action="store_true",
        help="for the chance of the next large tile, build its table if that takes seconds",
    )


def add_table(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--table", metavar="NAME", help="ask this table only (see `db list`)")


def add_start(parser: argparse.ArgumentParser, summary: str) -> None:
    parser.add_argument(
        "--from", dest="start", type=checked(parse_position), metavar="POSITION", help=summary
    )


def add_seed(parser: argparse.ArgumentParser, summary: str) -> None:
    parser.add_argument("--seed", type=whole_number(0), metavar="N", help=summary)


def add_ignore_forecast(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--ignore-forecast", action="store_true", help="start even if it seems not to fit"
    )


def add_threads(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--threads",
        type=whole_number(1, 1024),
        metavar="N",
        help="how many threads work (default: one per core)",
    )


def add_files(parser: argparse.ArgumentParser, summary: str) -> None:
    """Any number of files, for `files_given`. The first is an argument of its own, as released."""
    parser.add_argument("file", nargs="?", metavar="FILE", help=summary)
    parser.add_argument("more_files", nargs="*", default=(), metavar="FILE", help="more of them")


def files_given(options: argparse.Namespace) -> list[str]:
    from tui2048.formats.files import names_given

    return [] if options.file is None else names_given([options.file, *options.more_files])


def add_json(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON document")
