"""`completion`: a script that teaches a shell the commands, flags, boards and tables."""

import argparse
from collections.abc import Iterator
from typing import Any

from tui2048.cli.options import Commands, add_command
from tui2048.solver.rules.board import BOARDS

_ROWS = "tui2048 db list 2>/dev/null | tail -n +2"
_FIRST_COLUMN = "cut -d ' ' -f 1 | uniq"
_ALL_NAMES = f"{_ROWS} | {_FIRST_COLUMN}"
_TABLE_NAMES = f"{_ROWS} | grep -Ev ' (sweep|unfinished|unreadable) ' | {_FIRST_COLUMN}"
_COMMANDS_FOR_ALL_NAMES = ("tui2048 db list", "tui2048 db remove", "tui2048 db verify")


def add_commands(commands: Commands) -> None:
    parser = add_command(
        commands,
        "completion",
        _run,
        "print a shell's completion script",
        "completion bash > ~/.local/share/bash-completion/completions/tui2048",
        "completion zsh > ~/.zfunc/_tui2048",
        "completion fish > ~/.config/fish/completions/tui2048.fish",
    )
    parser.add_argument("shell", choices=("bash", "zsh", "fish"), help="which shell")


def _run(options: argparse.Namespace) -> None:
    import shtab

    root = options.root_parser
    for command, argument in list(_arguments(root)):
        if isinstance(argument, argparse._SubParsersAction) and "play" in argument.choices:
            # With no command it plays, so play's flags are valid at the top level too.
            for flag in argument.choices["play"]._actions[1:]:
                root._add_action(flag)
        elif argument.metavar == "B":
            argument.choices = [str(board) for board in BOARDS]
        elif argument.metavar == "FILE":
            vars(argument)["complete"] = shtab.FILE
        elif argument.metavar == "NAME" and command in _COMMANDS_FOR_ALL_NAMES:
            vars(argument)["complete"] = _output_of(_ALL_NAMES, "_tui2048_stored")
        elif argument.metavar == "NAME":
            vars(argument)["complete"] = _output_of(_TABLE_NAMES, "_tui2048_tables")
    print(shtab.complete(root, options.shell))


def _output_of(pipeline: str, function: str) -> dict[str, Any]:
    """Offers a pipeline's lines. Left to shtab, zsh would run it for every option on every Tab."""
    import shtab

    completer: dict[str, Any] = shtab.cmd(pipeline)
    definition = f'{function}() {{ compadd "$@" -- ${{(f)"$({pipeline})"}} }}'
    return completer | {"zsh": function, "preamble": completer["preamble"] | {"zsh": definition}}


def _arguments(parser: argparse.ArgumentParser) -> Iterator[tuple[str, argparse.Action]]:
    """Yield every argument of a parser and its subcommands, each with the command that takes it."""
    for argument in parser._actions:
        yield parser.prog, argument
        if isinstance(argument, argparse._SubParsersAction):
            for command in argument.choices.values():
                yield from _arguments(command)
