"""`db list`, `db verify` and `db remove`, and the group that holds all `db` commands."""

import argparse
from typing import Any

from tui2048.cli.commands import table_figures
from tui2048.cli.options import Commands, add_board, add_command, add_json, add_table_name
from tui2048.cli.output import print_json, report_error
from tui2048.cli.table_text import table_fields, table_value
from tui2048.db.support.errors import InputError, Tui2048Error
from tui2048.db.support.sizes import format_size
from tui2048.db.tables.store import Slot, folder_size, slots
from tui2048.solver.tables.catalog import TableInfo, slot_named, slots_of
from tui2048.text import printable


def add_commands(commands: Commands) -> None:
    group = add_command(
        commands, "db", _list, "look after tables", "db list", "db verify --board 3x3"
    )
    subcommands = group.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, run, summary, example in (
        ("list", _list, "list the tables", "db list --json"),
        ("verify", _verify, "check every byte of the tables", "db verify --board 3x3"),
        ("remove", _remove, "delete a table, or all of a board's", "db remove 3x3-goal512"),
    ):
        parser = add_command(subcommands, name, run, summary, example)
        which = parser.add_mutually_exclusive_group(required=name == "remove")
        add_table_name(which)
        add_board(which)
        add_json(parser)
    table_figures.add_commands(subcommands)


def _chosen(options: argparse.Namespace) -> list[Slot]:
    for name in (options.name, options.table):
        if name is not None:
            return [slot_named(name)]
    return slots_of(options.board) if options.board else slots()


def _list(options: argparse.Namespace) -> None:
    entries: list[dict[str, Any]] = []
    rows = [("name", "source", "value", "afterstates", "size")]
    for slot in _chosen(options):
        if folder := slot.complete():
            try:
                table = TableInfo.read(folder)
            except Tui2048Error as error:
                report_error(str(error))
                entries.append({"name": slot.name, "state": "unreadable", "error": str(error)})
                rows.append((slot.name, "unreadable", "", "", format_size(folder_size(folder))))
            else:
                entries.append(table_fields(table) | {"state": "complete"})
                figures = table_value(table), f"{table.afterstates:,}", format_size(table.size)
                rows.append((slot.name, table.spec.source, *figures))
        if slot.partial.exists():
            size = folder_size(slot.partial)
            entries.append({"name": slot.name, "state": "unfinished", "bytes": size})
            rows.append((slot.name, "unfinished", "", "", format_size(size)))
        if not folder and not slot.partial.exists():
            entries.append(
                {"name": slot.name, "state": "unreadable", "error": "it is half removed"}
            )
            rows.append((slot.name, "unreadable", "", "", ""))
    if options.json:
        print_json({"tables": entries})
    elif entries:
        width = max(len(row[0]) for row in rows)
        for name, source, value, afterstates, size_text in rows:
            columns = f"{source:<10}{value:>11}{afterstates:>17}{size_text:>10}"
            print(f"{printable(name):<{width}}  {columns}")
    else:
        print("No tables yet; `tui2048 build-db` builds one.")


def _verify(options: argparse.Namespace) -> int:
    from tui2048.db.tables.verify import verify_files

    results = []
    for slot in _some(options):
        problem = None
        try:
            folder = slot.complete()
            if folder is None:
                raise Tui2048Error(f"{slot.name} is unfinished; run its `build-db` command again")
            table = TableInfo.read(folder)
            verify_files(folder, table.manifest, table.ages)
        except Tui2048Error as error:
            report_error(problem := str(error))
        results.append({"name": slot.name, "ok": problem is None, "error": problem})
        if not options.json:
            print(f"{printable(slot.name)}: {'FAILED' if problem else 'sound'}", flush=True)
    if options.json:
        print_json({"tables": results})
    elif not results:
        print("No tables to check.")
    return 0 if all(result["ok"] for result in results) else 1


def _remove(options: argparse.Namespace) -> None:
    removed = []
    for slot in _some(options):

        def refuse(name: str = slot.name) -> None:
            raise Tui2048Error(f"{name} is being built; stop that first")

        with slot.locked(refuse):
            slot.remove()
        removed.append(slot.name)
        if not options.json:
            print(f"removed {printable(slot.name)}")
    if options.json:
        print_json({"removed": removed})


def _some(options: argparse.Namespace) -> list[Slot]:
    chosen = _chosen(options)
    if options.board and not chosen:
        raise InputError(f"there is no {options.board} table")
    return chosen
