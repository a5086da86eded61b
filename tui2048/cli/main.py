"""The entry point: finds the command, and turns failures into messages and exit statuses."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from tui2048 import __version__
from tui2048.cli.output import report_error
from tui2048.db.errors import InputError, Tui2048Error

# Each module has add_commands(commands); a parser's `run` default takes the parsed arguments.
COMMAND_MODULES: tuple[str, ...] = (
    "play",
    "replay",
    "analyze",
    "export",
    "evaluate",
    "simulate",
    "build_db",
    "tables",
)

_EXAMPLES = """\
examples:
  tui2048 --hint                        play 3x3 with the best move shown
  tui2048 eval 4,2,0/32,4,2/128,64,8    what each move is worth
  tui2048 COMMAND --help                a command's options and examples
"""


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tui2048",
        description="A terminal 2048 that knows the best move. With no command, it plays.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"tui2048 {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMAND_MODULES:
        importlib.import_module(f"tui2048.cli.{name}").add_commands(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        options = build_parser().parse_args(_with_default_command(arguments))
        status: int = options.run(options) or 0
        sys.stdout.flush()
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has seen enough. Keep Python from failing again on its own last flush.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (Tui2048Error, OSError) as error:
        report_error(str(error))
        return 2 if isinstance(error, InputError) else 1
    return status


def _with_default_command(arguments: Sequence[str] | None) -> list[str]:
    words = list(sys.argv[1:] if arguments is None else arguments)
    if words and (not words[0].startswith("-") or words[0] in ("-h", "--help", "--version")):
        return words
    return ["play", *words]
