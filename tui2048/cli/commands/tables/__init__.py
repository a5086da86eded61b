"""`db`: the group of commands that look after tables."""

from tui2048.cli.commands.tables import count, list_tables, remove, stats, verify
from tui2048.cli.options import Commands, add_command


def add_commands(commands: Commands) -> None:
    group = add_command(
        commands, "db", list_tables.run, "look after tables", "db list", "db verify --board 3x3"
    )
    subcommands = group.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in (list_tables, verify, remove, stats, count):
        command.add_commands(subcommands)
