"""The options that say which tables a `db` command is about."""

import argparse

from tui2048.cli.options import add_board
from tui2048.db.support.errors import InputError
from tui2048.db.tables.store import Slot, slots
from tui2048.solver.sweep.kept import Kept, everything_kept
from tui2048.solver.tables.catalog import current_name, slot_named, slots_of


def add_table_name(group: argparse._MutuallyExclusiveGroup) -> None:
    """Add the arguments for a table's name, which may come with or without `--table`."""
    group.add_argument("name", nargs="?", metavar="NAME", help="one table (see `db list`)")
    group.add_argument("--table", metavar="NAME", help="the same")


def table_name(options: argparse.Namespace) -> str | None:
    name: str | None = options.table if options.name is None else options.name
    return name


def add_selection(parser: argparse.ArgumentParser, required: bool = False) -> None:
    group = parser.add_mutually_exclusive_group(required=required)
    add_table_name(group)
    add_board(group)


def _selected_slots(options: argparse.Namespace, *, allow_none: bool) -> list[Slot]:
    """The named table, a board's tables, or all. `allow_none` accepts a board that has none."""
    if (name := table_name(options)) is not None:
        return [slot_named(name if Slot(name) in slots() else current_name(name))]
    if not options.board:
        return slots()
    found = slots_of(options.board)
    if not found and not allow_none:
        raise InputError(f"there is no {options.board} table")
    return found


def selected(
    options: argparse.Namespace, *, allow_none: bool = False
) -> tuple[list[Slot], list[Kept]]:
    """The selected tables, and the selected folders that sweeps keep."""
    name, kept = table_name(options), everything_kept()
    if name is not None and Kept(name) in kept:
        return [], [Kept(name)]
    if name is not None:
        kept = []
    elif options.board:
        kept = [each for each in kept if each.board_name == str(options.board)]
    return _selected_slots(options, allow_none=allow_none or bool(kept)), kept
