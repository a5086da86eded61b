"""`db remove`: deletes tables, and what sweeps keep."""

import argparse

from tui2048.cli.commands.tables.selection import add_selection, selected
from tui2048.cli.options import Commands, add_command, add_json
from tui2048.cli.output import print_json
from tui2048.db.support.errors import InputError, Tui2048Error
from tui2048.db.tables.store import Slot
from tui2048.solver.sweep.kept import Kept
from tui2048.text.terminal import printable


def add_commands(commands: Commands) -> None:
    parser = add_command(
        commands, "remove", _run, "delete a table, or all of a board's", "db remove 3x3-goal512"
    )
    add_selection(parser, required=True)
    parser.add_argument(
        "--unfinished", action="store_true", help="only unfinished builds, not finished tables"
    )
    add_json(parser)


def _run(options: argparse.Namespace) -> None:
    slots, kept = selected(options)
    chosen: list[Slot | Kept] = [*slots, *kept]
    if options.unfinished:
        chosen = [slot for slot in slots if slot.partial.exists()]
        if not chosen:
            raise InputError("there is no such unfinished build")
    for each in chosen:
        _remove(each, options.unfinished)
        if not options.json:
            print(
                f"removed {printable(each.name)}" + (" (unfinished)" if options.unfinished else "")
            )
    if options.json:
        print_json({"removed": [each.name for each in chosen]})


def _remove(stored: Slot | Kept, only_unfinished: bool) -> None:
    def refuse_to_wait() -> None:
        raise Tui2048Error(f"{stored.name} is being built; stop that first")

    with stored.locked(refuse_to_wait):
        if only_unfinished and isinstance(stored, Slot):
            stored.discard_partial()
        else:
            stored.remove()
