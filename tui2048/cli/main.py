"""The entry point: finds the command, and turns failures into messages and exit statuses."""

import argparse
import errno
import importlib
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from tui2048 import __version__
from tui2048.cli.output import report_error
from tui2048.cli.streams import flush_or_drop_output, prepare_streams
from tui2048.db.support.errors import InputError, Tui2048Error
from tui2048.db.support.locations import data_dir
from tui2048.text.log import showing_warnings

# Each module has add_commands(commands); a parser's `run` default takes the parsed arguments.
COMMAND_MODULES: tuple[str, ...] = (
    "play",
    "train",
    "replay",
    "analyze",
    "export",
    "evaluate",
    "simulate",
    "build_db",
    "tables",
    "completion",
)

_EXAMPLES = """\
examples:
  tui2048 --hint                        play 3x3 with the best move shown
  tui2048 eval 4,2,0/32,4,2/128,64,8    what each move is worth
  tui2048 COMMAND --help                a command's options and examples
"""


class _Parser(argparse.ArgumentParser):
    _words: Sequence[str] = ()

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        self._words = args or ()
        return super().parse_known_args(args, namespace)

    def error(self, message: str) -> NoReturn:
        """Print one line, as for any other failure, instead of the long usage text."""
        # argparse takes an unknown flag's value for an argument, and may complain of that first.
        flags = (word.partition("=")[0] for word in self._words if re.match("--[a-z]", word))
        unknown = [flag for flag in flags if flag not in self._option_string_actions]
        if unknown and not self._subparsers:
            message = f"unrecognized arguments: {' '.join(unknown)}"
        report_error(f"{message} (see `{self.prog} --help`)")
        self.exit(2)


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="tui2048",
        description="A terminal 2048 that knows the best move. With no command, it plays.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"tui2048 {__version__}")
    parser.set_defaults(root_parser=parser)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMAND_MODULES:
        importlib.import_module(f"tui2048.cli.commands.{name}").add_commands(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    prepare_streams()
    try:
        options = build_parser().parse_args(_with_default_command(arguments))
        with showing_warnings(report_error):
            status: int = options.run(options) or 0
        sys.stdout.flush()
    except KeyboardInterrupt:
        return 130
    except Tui2048Error as error:
        report_error(str(error))
        return 2 if isinstance(error, InputError) else 1
    except BrokenPipeError:
        return 0  # The reader, such as `head`, needs no more output.
    except OSError as error:
        report_error(_explain(error))
        return 1
    except MemoryError:
        report_error("there is not enough memory")
        return 1
    finally:
        flush_or_drop_output()
    return status


def _explain(error: OSError) -> str:
    cause = error.strerror or str(error)
    if not isinstance(error.filename, str | Path):
        return cause
    path = Path(error.filename)
    if error.errno == errno.EIO:  # Often passing, and another folder would abandon a build.
        return f"{path}: {cause}; check the disk, and run the same command again"
    if path.is_relative_to(data_dir()) or data_dir().is_relative_to(path):
        return f"{path}: {cause}; set TUI2048_HOME to a folder that you can write to"
    return f"{path}: {cause}"


def _with_default_command(arguments: Sequence[str] | None) -> list[str]:
    words = list(sys.argv[1:] if arguments is None else arguments)
    if words and (not words[0].startswith("-") or words[0] in ("-h", "--help", "--version")):
        return words
    return ["play", *words]
