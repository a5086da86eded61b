"""`db list`: the tables, with the unfinished and the unreadable ones, and what sweeps keep."""

import argparse
from collections.abc import Iterator
from typing import Any, NamedTuple

from tui2048.cli.commands.tables.selection import add_selection, selected
from tui2048.cli.options import Commands, add_command, add_json
from tui2048.cli.output import print_json, report_error
from tui2048.cli.table_text import table_fields, table_value
from tui2048.db.support.errors import Tui2048Error
from tui2048.db.support.sizes import format_size
from tui2048.db.tables.store import Slot, folder_size
from tui2048.solver.sweep.kept import Kept
from tui2048.solver.tables.catalog import TableInfo
from tui2048.text.terminal import printable


class _Row(NamedTuple):
    name: str
    source: str
    value: str = ""
    afterstates: str = ""
    size: str = ""


def add_commands(commands: Commands) -> None:
    parser = add_command(
        commands, "list", run, "list the tables, and what sweeps keep", "db list --json"
    )
    add_selection(parser)
    add_json(parser)


def run(options: argparse.Namespace) -> None:
    slots, folders = selected(options, allow_none=True)
    tables = [entry for slot in slots for entry in _entries(slot)]
    kept = [_kept_entry(folder) for folder in folders]
    if options.json:
        print_json(
            {"tables": [fields for fields, _ in tables], "kept": [fields for fields, _ in kept]}
        )
    elif tables or kept:
        _print_rows([_Row(*_Row._fields)] + [row for _, row in tables + kept])
    else:
        print("No tables yet; `tui2048 build-db` builds one.")


def _kept_entry(kept: Kept) -> tuple[dict[str, Any], _Row]:
    size = kept.size
    fields = {"name": kept.name, "board": kept.board_name, "kind": kept.kind, "bytes": size}
    return fields | {"path": str(kept.folder)}, _Row(kept.name, "sweep", size=format_size(size))


def _entries(slot: Slot) -> Iterator[tuple[dict[str, Any], _Row]]:
    """Yield a slot's tables, each as JSON and as a row. A table that is being rebuilt has two."""
    name = slot.name
    if folder := slot.complete():
        try:
            table = TableInfo.read(folder)
        except Tui2048Error as error:
            report_error(str(error))
            row = _Row(name, "unreadable", size=format_size(folder_size(folder)))
            yield {"name": name, "state": "unreadable", "error": str(error)}, row
        else:
            afterstates, size = f"{table.afterstates:,}", format_size(table.size)
            row = _Row(name, table.spec.source, table_value(table), afterstates, size)
            yield table_fields(table) | {"state": "complete"}, row
    if slot.partial.exists():
        partial_bytes = folder_size(slot.partial)
        row = _Row(name, "unfinished", size=format_size(partial_bytes))
        yield {"name": name, "state": "unfinished", "bytes": partial_bytes}, row
    elif not folder:
        row = _Row(name, "unreadable")
        yield {"name": name, "state": "unreadable", "error": "it is half removed"}, row


def _print_rows(rows: list[_Row]) -> None:
    width = max(len(row.name) for row in rows)
    for row in rows:
        columns = f"{row.source:<10}{row.value:>11}{row.afterstates:>17}{row.size:>10}"
        print(f"{printable(row.name):<{width}}  {columns}")
