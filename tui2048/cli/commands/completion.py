"""`completion`: a script that teaches a shell the commands, flags, boards and tables."""

import argparse
from collections.abc import Iterator

from tui2048.cli.options import Commands, add_command
from tui2048.solver.rules.board import BOARDS

_TABLE_NAMES = "tui2048 db list 2>/dev/null | tail -n +2 | cut -d ' ' -f 1"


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
    for argument in list(_arguments(root)):
        if isinstance(argument, argparse._SubParsersAction) and "play" in argument.choices:
            # With no command it plays, so play's flags are valid at the top level too.
            for flag in argument.choices["play"]._actions[1:]:
                root._add_action(flag)
        elif argument.metavar == "B":
            argument.choices = [str(board) for board in BOARDS]
        elif argument.metavar == "FILE":
            vars(argument)["complete"] = shtab.FILE
        elif argument.metavar == "NAME":
            vars(argument)["complete"] = shtab.cmd(_TABLE_NAMES)
    print(shtab.complete(root, options.shell))


def _arguments(parser: argparse.ArgumentParser) -> Iterator[argparse.Action]:
    for argument in parser._actions:
        yield argument
        if isinstance(argument, argparse._SubParsersAction):
            for command in argument.choices.values():
                yield from _arguments(command)
