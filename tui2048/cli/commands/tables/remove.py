"""`db remove`: deletes tables."""

import argparse

from tui2048.cli.commands.tables.selection import add_selection, selected_slots
from tui2048.cli.options import Commands, add_command, add_json
from tui2048.cli.output import print_json
from tui2048.db.support.errors import Tui2048Error
from tui2048.db.tables.store import Slot
from tui2048.text.terminal import printable


def add_commands(commands: Commands) -> None:
    parser = add_command(
        commands, "remove", _run, "delete a table, or all of a board's", "db remove 3x3-goal512"
    )
    add_selection(parser, required=True)
    add_json(parser)


def _run(options: argparse.Namespace) -> None:
    removed = []
    for slot in selected_slots(options):
        _remove(slot)
        removed.append(slot.name)
        if not options.json:
            print(f"removed {printable(slot.name)}")
    if options.json:
        print_json({"removed": removed})


def _remove(slot: Slot) -> None:
    def refuse_to_wait() -> None:
        raise Tui2048Error(f"{slot.name} is being built; stop that first")

    with slot.locked(refuse_to_wait):
        slot.remove()
